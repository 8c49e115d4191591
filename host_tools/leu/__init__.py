"""Host tools for open-leu: sites, images, the device client, assessments and reports."""

__version__ = "0.1.0"
