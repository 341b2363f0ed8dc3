"""One reader a format. Each `find` takes the files on offer and lists the scenes that it sees in them."""

from wishart_dash.scenes.readers import npy, polsarpro

READERS = {
    "a PolSARpro folder (C11.bin or T11.bin and the other elements, with config.txt)": polsarpro.find,
    "a NumPy .npy file": npy.find,
}
