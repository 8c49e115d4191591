"""Host tools for open-leu: sites, images, the device client, assessments and reports."""

import sys

from leu.renamed import OldNames

__version__ = "0.1.0"

sys.meta_path.append(OldNames())
