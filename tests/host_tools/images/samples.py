"""Any image that the format can hold."""

from hypothesis import strategies as st

from leu.images.contents import Image, ImageOutput
from leu.sites.model import ANY, CODES, INPUTS, LOCAL_INPUTS, LOOK_AHEAD_INPUTS, LookAhead, Mask, Reader, Source, Timing
from leu_firmware import image_format as layout

text = st.text(max_size=8)
site_ids = st.text("ABCxyz019-_.", min_size=1, max_size=layout.MAX_SITE_ID)
addresses = st.ip_addresses(v=4).map(str)
ports = st.integers(1, 65_535)
noise = st.sampled_from([43, 128]).flatmap(lambda size: st.binary(min_size=size, max_size=size))
any_bits = noise.map(lambda data: data.hex().upper())


def some_of(names, **sizes):
    return st.sets(st.sampled_from(names), **sizes).map(lambda chosen: tuple(sorted(chosen, key=names.index)))


timings = st.builds(Timing, *(st.integers(least, most) for _, least, most in layout.TIMING_LIMITS))
feeds = st.dictionaries(st.sampled_from(LOOK_AHEAD_INPUTS), st.sampled_from(LOCAL_INPUTS), min_size=1, max_size=3)
look_aheads = st.builds(
    LookAhead,
    st.lists(st.builds(Source, site_ids, feeds, addresses, ports), max_size=layout.MAX_SOURCES).map(tuple),
    st.lists(st.builds(Reader, site_ids, some_of(LOCAL_INPUTS)), max_size=layout.MAX_READERS).map(tuple),
    *(addresses, addresses, addresses, ports),
)


@st.composite
def outputs(draw, number):
    labels = {name: draw(text) for name in draw(some_of(INPUTS, min_size=1, max_size=5))}
    telegrams = draw(st.dictionaries(text, any_bits, min_size=1, max_size=3))
    codes = st.fixed_dictionaries(dict.fromkeys(labels, st.sampled_from([*CODES, ANY])))
    mask = st.builds(Mask, st.integers(1, layout.MAX_MASK_NUMBER), text, codes, st.sampled_from(list(telegrams)))
    masks = tuple(draw(st.lists(mask, min_size=1, max_size=4)))
    return ImageOutput(number, labels, masks, telegrams, draw(any_bits), draw(any_bits))


images = st.builds(
    Image,
    *(site_ids, st.integers(0, layout.MAX_REVISION), text, timings, look_aheads),
    st.integers(1, layout.MAX_OUTPUTS).flatmap(lambda count: st.tuples(*(outputs(n + 1) for n in range(count)))),
)
