"""import-linter finds cycles between siblings. This also finds one through a package's own `__init__.py`."""

from graphlib import TopologicalSorter

import grimp


def test_no_module_imports_itself_by_way_of_others():
    graph = grimp.build_graph("leu", "eurobalise", "leu_firmware", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())  # raises CycleError, which names the modules
    assert order.index("leu.proof.findings") < order.index("leu.proof") < order.index("leu.cli.check")
