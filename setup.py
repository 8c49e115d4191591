"""Maps the rooms of the repository to packages, and builds the optional C shaper."""

from setuptools import find_packages, setup

ROOMS = {"eurobalise": "telegrams", "leu": "host_tools", "leu_firmware": "firmware"}

setup(
    packages=[name for room in ROOMS.values() for name in find_packages(room)] + ["leu_boards"],
    package_dir={name: f"{room}/{name}" for name, room in ROOMS.items()} | {"leu_boards": "board"},
    package_data={"": ["**/*"]},
    exclude_package_data={"": ["**/__pycache__/*", "*.pyc", "*.so", "*.pyd", "*.o"], "leu_boards": ["circuit/*"]},
    include_package_data=False,
    cffi_modules=["telegrams/build_native.py:builder"],
)
