"""Mechanics of thin-walled steel members, in N, mm and MPa. Knows no files, Dask or pandas."""

# Part of every case's key: raise it with any change that can move a result.
REVISION = "6"
