"""Writes the .npy files in this folder."""
import numpy as np

columns = {
    "bit": [0, 1, 0, 1], "basis": [0, 0, 1, 1], "state": list("HvDA"),
    "pulse": [0, 49, 300, 2**40], "intensity": [0.5, 0.1, 0, 0.5],
}


def save(name, fields, align=False, **others):
    records = np.zeros(4, np.dtype(fields, align=align))
    for column in records.dtype.names:
        values = {**columns, **others}.get(column.lower())
        if values is not None:
            records[column] = values
    np.save(name, records)


save("packed", [("pulse", "<u8"), ("bit", "?"), ("basis", "u1"), ("intensity", "<f4")])
save("aligned", [("Bit", "i1"), ("pulse", ">i8"), ("basis", "S3"), ("time", "M8[ns]"),
                 ("gate", "<f4", (2, 3)), ("intensity", "<f8"), ("flag", "?")],
     align=True, basis=list("++xx"))
save("floats", [("bit", "<f8"), ("basis", ">f4"), ("pulse", "<f8"), ("intensity", ">f8")])
save("states", [("state", ">U2"), ("pulse", "<i8"), ("intensity", "<U6")],
     intensity=["signal", "decoy", "vacuum", "signal"])
save("nested", [("inner", [("bit", "u1"), ("basis", "u1")])])
save("pairs", [("bit", "u1", (2,)), ("basis", "u1")], bit=None)
save("foreign", [("state", "<U1")], state=list("H\u0148DA"))
np.save("matrix", np.zeros((4, 2), "u1"))
