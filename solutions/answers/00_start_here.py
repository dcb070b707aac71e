RELEASED = {"names": "cells_after my_days_to_green 00.A", "waters": "6b16cbcb3833"}

RIGHT = {
    "cells_after": ["return cells * np.exp(np.log(2) * days * divisions_per_day)"],
    "my_days_to_green": [
        "my_days_to_green = (6 - np.log10(water.cells)) / 0.30103 / water.divisions_per_day"
    ],
}

WRONG = {
    "cells_after": [
        ("return cells * 2 * divisions_per_day * days", "need a power"),
        ("return cells * 2 ** divisions_per_day * days", "brackets"),
        ("return cells * 2 ^ (divisions_per_day * days)", "a power is `**`"),
        ("return cell * 2 ** (divisions_per_day * days)", "spelling"),
    ],
    "my_days_to_green": [
        ("my_days_to_green = np.log2(1e6 / water.cells)", "number of divisions"),
        ("my_days_to_green = np.log2(1e6) / water.divisions_per_day", "single cell"),
    ],
}
