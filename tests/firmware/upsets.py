"""The aspects in which the channels' state is upset."""

from dataclasses import replace

from leu.sites.model import LookAhead, Reader, Source
from tests.tables import bits, install, standard

LIMIT_MS = 5000
RED, YELLOW, GREEN, LEFT, RIGHT = bits("A2"), bits("A3"), bits("A4"), bits("B5"), bits("B6")

# For a circuit: the lamps that are lit and pulsating before the upset, and then each aspect after it, with its rank.
CASES = {
    "contact at Stop": ("1", (0, 0), [(0, 0, 0, 500), (bits("A6"), 0, 1, 200), (0, 0, 0, 200)]),
    "contact at Proceed": ("1", (bits("A6"), 0), [(0, 0, 0, 500)]),
    "Stop": ("12", (RED, 0), [(RED, 0, 0, 4000)]),
    "Clear": ("12", (GREEN, 0), [(RIGHT, YELLOW, 0, 2000), (RED, 0, 0, 1200)]),
    "Medium": ("12", (0, YELLOW), [(YELLOW, 0, 0, 2000)]),
    "Medium, left": ("12", (LEFT, YELLOW), [(LEFT, YELLOW, 1, 1500), (0, 0, 0, 1200)]),
}
# Circuit 31 reads the next signal's yellow. The second number says which end is upset.
LINKED = {"reader": 0, "source": 1}
FAR_YELLOW = bits("N3")


def upset(puppet, root, case, share, only=""):
    """Returns the number of upsets, how many ended in silence, and the longest wrong-side time with its cause."""
    puppet.do("from upsets import Bench")
    if case in CASES:
        (circuit, before, after), victim = CASES[case], 0
        image = standard(circuit)
        puppet.do("rig = Rig(args[0]); parts = [rig], lambda: rig.hurry(100), 100", install(image, root))
    else:
        image, victim = standard("31"), LINKED[case]
        before, after = (0, YELLOW | FAR_YELLOW), [(FAR_YELLOW, YELLOW, 0, 2500)]
        near = replace(image, site="near", look_ahead=LookAhead(sources=(Source("far", {"N1": "A3"}),)))
        far = replace(standard("3"), site="far", look_ahead=LookAhead(readers=(Reader("near", ("A3",)),)))
        folders = [install(end, root / end.site) for end in (near, far)]
        puppet.do("from network import Network; net = Network(args[0], 0); parts = net.rigs, net.hurry, 20", folders)
    puppet.do("bench = Bench(*parts, args[0])", list(image.outputs[0].telegrams.values()))
    puppet.do("bench.show(*args)", *before, 9, 4000)
    assert puppet("bench.rigs[0].selected()")[0][0] is not None
    return puppet("bench.upset_each(*args)", victim, after, share, only)
