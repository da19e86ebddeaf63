"""The experiments of Ebadi et al. (arXiv:2302.11837), run with the library's own procedures."""
