"""The C1 line from an LEU to a balise. Ref: SUBSET-036 clauses 4.3.3, 4.3.4 and 5.3.2.3.2."""
