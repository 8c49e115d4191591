"""The ETCS language, as far as a balise speaks it. Ref: SUBSET-026 issue 4.0.0, chapters 6 to 8."""
