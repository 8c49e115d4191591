"""Eurobalise telegrams: the ETCS language (SUBSET-026) and its coding (SUBSET-036)."""
