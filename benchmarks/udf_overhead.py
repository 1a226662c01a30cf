"""What our layer adds to a scalar UDF call, beyond xlwings' own dispatch of a bare function. COM is faked."""

import sys
import timeit
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

import fake_com

server = fake_com.install()
xlwings = sys.modules["xlwings"]


@xlwings.func
def bare(sand_used, cone_sand, sand_density):
    return (sand_used - cone_sand) / sand_density


def microseconds(module, name):
    return (
        min(timeit.repeat(lambda: server.CallUDF(module, name, (4212.0, 1414.0, 1.25)), number=2000, repeat=15)) * 500
    )


if __name__ == "__main__":
    ours, theirs = microseconds("soilsheet.excel.udfs", "SOIL_D1556_HOLE_VOLUME"), microseconds("__main__", "bare")
    print(f"udf: {ours - theirs:.1f} µs added to xlwings' {theirs:.1f} µs, {ours / theirs:.2f}x")
