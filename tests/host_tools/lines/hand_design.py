"""A small design made by hand, so that the prover's tests do not rest on the designer.

0        3.0       4.5  4.7  4.9      6.5        8.0
|-------- 3 -------- 5 ---A----B------- 7 --------|   Main, 100 km/h
                          |    `-- Siding, 25 km/h, with a buffer stop
                          `-- Branch, 80 km/h
"""

from pathlib import Path

from leu.lines.record import Group, Leu, Record, Shows, Wire, record_text

LINE = {
    "line.toml": 'format = 1\n[line]\nid = "hand"\nrevision = 1\nnid_c = 1\nfirst_nid_bg = 1\n',
    "tracks.csv": "id,from_km,to_km,high,medium,end\nMain,0,8,100,100,open\nBranch,24,22,80,80,open\n"
    "Siding,4.93,5.73,25,25,buffer-stop\n",
    "signals.csv": "id,track,km,sensing,light,trainstop,overlap_high,overlap_medium\n3,Main,3,current,single,no,,\n"
    "5,Main,4.5,contact,single,yes,,\n7,Main,6.5,contact,single,no,40,40\n",
    "turnouts.csv": "id,track,km,to_track,to_km,length_m,turnout,crossing,main_line,posted_speed\n"
    "A,Main,4.7,Branch,24,50,500:12,curved,straight,60\nB,Main,4.9,Siding,4.93,30,160:6,curved,straight,25\n",
    "gradients.csv": "track,km,permille\nMain,0,0\nMain,5.5,-10\nBranch,24,0\nSiding,4.93,0\n",
}

_ON = "authority_m = 4000\nend_speed_kmh = 25\n"
_TRACKS = {  # by site: its track, km and NID_BG, and the rest of its site.toml
    "entry": ("Main", 0, 1, f"""line_speed_kmh = 100\n{_ON}linking = [{{ at_m = 3000, nid_bg = 2 }}]
[[output.response]]\nname = "Entry"\n"""),
    "s3": ("Main", 3, 2, f"""line_speed_kmh = 100\n{_ON}linking = [{{ at_m = 1495, nid_bg = 3, reaction = "trip" }}]
[[output.response]]\nname = "Worst"\ntargets = [{{ at_m = 1700, speed_kmh = 60 }}, {{ at_m = 1900, speed_kmh = 25 }}]
[[output.response]]\nname = "B"\ntargets = [{{ at_m = 1900, speed_kmh = 25 }}]
[[output.response]]\nname = "A"\ntargets = [{{ at_m = 1700, speed_kmh = 60 }}]
[[output.response]]\nname = "Straight"
[[look_ahead.source]]\nsite = "s5"\ninputs = {{ N1 = "A1", N2 = "A2", N3 = "A3" }}\n"""),
    "s5": ("Main", 4.495, 3, f"""line_speed_kmh = 100\n{_ON}
[[output.response]]\nname = "EBI"\ntrip = true
[[output.response]]\nname = "B"\ntargets = [{{ at_m = 405, speed_kmh = 25 }}]\nlinking = [{{ at_m = 605, nid_bg = 7 }}]
[[output.response]]\nname = "A"\ntargets = [{{ at_m = 205, speed_kmh = 60 }}]
post_turnout = {{ at_m = 255, speed_kmh = 80 }}\nlinking = [{{ at_m = 455, nid_bg = 6 }}]
[[output.response]]\nname = "Straight"\nlinking = [{{ at_m = 605, nid_bg = 4 }}]
[[look_ahead.reader]]\nsite = "s3"\ninputs = ["A1", "A2", "A3"]\n"""),
    "s7": ("Main", 5.1, 4, f"""line_speed_kmh = 100\n{_ON}linking = [{{ at_m = 1500, nid_bg = 5 }}]
gradients = [{{ at_m = 0, permille = 0 }}, {{ at_m = 400, permille = -10 }}]
[[output.response]]\nname = "Overlap"\ntargets = [{{ at_m = 1400, speed_kmh = 40 }}]
[[output.response]]\nname = "Line"\n"""),
    "exit": ("Main", 6.6, 5, f"""line_speed_kmh = 100\n{_ON}gradients = [{{ at_m = 0, permille = -10 }}]
[[output.response]]\nname = "Exit"\n"""),
    "branch": ("Branch", 23.8, 6, f'line_speed_kmh = 80\n{_ON}[[output.response]]\nname = "Branch"\n'),
    "siding": ("Siding", 5.1, 7, """line_speed_kmh = 25\nauthority_m = 625\nrelease_speed_kmh = 10\noverrun_m = 5
[[output.response]]\nname = "Buffer stop"\n"""),
}  # fmt: skip
_MASKS = {
    "s3": "Mask,Signal Aspect,A3 Y,A4 G,N1,N2,N3,AMS Response\n1,Clear,10,11,XX,XX,XX,Straight\n"
    "2,Medium straight,01,10,11,10,10,Straight\n3,Medium A,01,10,10,11,10,A\n4,Medium B,01,10,10,10,11,B\n"
    "5,Caution,11,10,XX,XX,XX,Worst\n",
    "s5": "Mask,Signal Aspect,A1,A2,A3,AMS Response\n1,Stop,10,10,10,EBI\n2,Straight,11,10,10,Straight\n"
    "3,A,10,11,10,A\n4,B,10,10,11,B\n",
    "s7": "Mask,Signal Aspect,A1,AMS Response\n1,Stop,10,Overlap\n2,Proceed,11,Line\n",
}

_3, _7 = Shows("3", True), Shows("7", True)
_STRAIGHT, _A, _B = Shows("5", True, avoiding=("A", "B")), Shows("5", True, ("A",)), Shows("5", True, ("B",))
_MEDIUM = (_3, _A), (_3, _B), (_3, _STRAIGHT, Shows("7", False))
_WIRING = {
    "s3": (
        Wire("A3", "Y", "3", "Yellow lamp", on=((_3, Shows("5", False)),), flashing=_MEDIUM),
        Wire("A4", "G", "3", "Green lamp", on=((_3, _STRAIGHT, _7),)),
    ),
    "s5": tuple(
        Wire(f"A{n}", "Route", "5", "Route relay", ((term,),)) for n, term in enumerate((_STRAIGHT, _A, _B), 1)
    ),
    "s7": (Wire("A1", "Revoke TSM", "7", "Proceed relay", ((_7,),)),),
}


def write_hand_design(folder: Path) -> Path:
    files = {f"line/{name}": text for name, text in LINE.items()}
    groups = []
    for site, (track, km, nid_bg, rest) in _TRACKS.items():
        groups.append(Group(site, site, 1, track, km, site in _MASKS, nid_bg))
        group = f"nid_c = 1\nnid_bg = {nid_bg}\ncontrolled = {str(site in _MASKS).lower()}"
        head = f'format = 2\n[site]\nid = "{site}"\nrevision = 1\n[[output]]\n[output.group]\n{group}\n[output.track]\n'
        files[f"sites/{site}/site.toml"] = head + rest
    files |= {f"sites/{site}/masks.csv": text for site, text in _MASKS.items()}
    leus = tuple(Leu(site, site[1], "contact", "generated", wiring) for site, wiring in _WIRING.items())
    files["design.json"] = record_text(Record(tuple(groups), leus))
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder
