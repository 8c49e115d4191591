"""One page in the browser, for the bench and the field. See docs/panel.md.

`connection` watches the LEU, `visit` does what the engineer asks, `screen` draws both, and `server` serves the page.
"""

from leu.panel.running import Panel, open_panel

__all__ = ["Panel", "open_panel"]
