"""Every variable that a balise sends, once. Ref: SUBSET-026 clause 7.5; for names ending in _V1, clause 6.5.1.5."""
