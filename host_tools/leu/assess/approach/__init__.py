"""Ref: TfNSW, Approach Balise Group Selection and Position Design Guideline, version 1.1."""
