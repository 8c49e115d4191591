"""Ref: TfNSW, AMS Identification of High Risk Speed Sign Reductions, version 1.0."""
