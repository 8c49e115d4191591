"""Ref: TfNSW, AMS Identification of High Risk Turnouts, version 3.0."""
