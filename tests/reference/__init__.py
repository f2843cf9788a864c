"""The certificate specification a second time: slow, dense, and sharing nothing with the C++ code."""
