"""Images: a site compiled for the LEU."""
