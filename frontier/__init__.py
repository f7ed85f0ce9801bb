"""Site facilities that everyone needs and nobody wants next door.

The names that `__init__.pyi` lists are the public interface, and docs/python.md describes them. The
subpackages are private. Names load on first use, so that the command line starts without waiting for numba.
"""

import lazy_loader

__version__ = "1.2.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
