def local_band(*a):
    raise NotImplementedError
