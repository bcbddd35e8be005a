"""Generated source text: the same procedures in each language, and awkward shapes in ours."""

import re
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Shape:
    """A file of `head`, then copies of each of `bodies` in turn, then `tail`. `{n}` numbers the copies from 1."""

    head: str
    bodies: tuple[str, ...]
    tail: str

    def copies(self, count: int) -> str:
        middle = (body.format(n=n, previous=n - 1) for body in self.bodies for n in range(1, count + 1))
        return self.head + "".join(middle) + self.tail.format(n=count)

    def lines(self, count: int) -> str:
        return self.copies(max(1, count // sum(body.count("\n") for body in self.bodies)))


@dataclass(frozen=True)
class Language:
    name: str
    id: str
    extension: str
    shapes: dict[str, Shape]

    def procedures(self, lines: int) -> str:
        """As many procedures as fill `lines` in our languages. Python has no closing lines, so its file is shorter."""
        return self.shapes[PROCEDURES].copies(max(1, lines // LINES_A_PROCEDURE))

    def unlike_procedures(self, lines: int) -> str:
        """The same with names of each procedure's own, so that a tree can share little between them."""
        shape = self.shapes[PROCEDURES]
        bodies = tuple(re.sub(r"\b(samples|gain|level|pass|turn)\b", r"\1{n}", body) for body in shape.bodies)
        return replace(self, shapes={PROCEDURES: replace(shape, bodies=bodies)}).procedures(lines)


PROCEDURES = "many procedures"
ERRORS = "an error a line"
MISSPELT = "misspelt locals"
LINES_A_PROCEDURE = 16

# The name that the editing parts type on. Each procedure reads it once, after a `*`.
EDITED_NAME = "gain"

MULTITECH_PROCEDURE = """\
proc stage{n}(integer samples; integer gain) : integer;
    integer level, pass;
    level = {n};
    for pass = 1 to samples do
        if pass + 3 < samples || level > 5000 then
            level = level + stage{previous}(pass, 2);
        else
            level = level - pass * gain;
        endif
    endfor
    while level < 0 do
        level = level + 360;
    endwhile
    return(level);
endproc

"""

ELMO_PROCEDURE = """\
function int level = stage{n}(int samples, int gain)
    int pass;
    level = {n}
    for pass = 1:samples
        if (pass + 3 < samples || level > 5000)
            level = level + stage{previous}(pass, 2)
        else
            level = level - pass * gain
        end
    end
    while (level < 0)
        level = level + 360
    end
return


"""

PYTHON_PROCEDURE = """\
def stage{n}(samples: int, gain: int) -> int:
    level = {n}
    for turn in range(1, samples + 1):
        if turn + 3 < samples or level > 5000:
            level = level + stage{previous}(turn, 2)
        else:
            level = level - turn * gain
    while level < 0:
        level = level + 360
    return level


"""

MULTITECH_MAIN = "proc main;\n    integer level;\n    level = getdcd;\n"
ELMO_MAIN = "function main()\n    int level;\n    level = UI[1]\n"

MULTITECH = Language(
    "Multi-Tech",
    "mtscript",
    "mtscript",
    {
        PROCEDURES: Shape(
            "proc stage0(integer a, b) : integer;\n    return(a + b);\nendproc\n\n",
            (MULTITECH_PROCEDURE,),
            "proc main;\n    wait(stage{n}(1, 1));\nendproc\n",
        ),
        "one procedure": Shape(
            MULTITECH_MAIN, ("    if level > {n} then\n        level = level - {n};\n    endif\n",), "endproc\n"
        ),
        "globals": Shape(
            "",
            ("integer g_{n};\n", "proc set{n}; g_{n} = g_{n} + 1; endproc\n"),
            "proc main;\n    set{n};\nendproc\n",
        ),
        "labels": Shape(MULTITECH_MAIN, ("again{n}:\n    if level > {n} then goto again{n}; endif\n",), "endproc\n"),
        "cases": Shape(
            MULTITECH_MAIN + "    switch level\n",
            ("        case {n}\n            wait({n});\n        endcase\n",),
            "    endswitch\nendproc\n",
        ),
        ERRORS: Shape(MULTITECH_MAIN, ("    level = unknown{n};\n",), "endproc\n"),
        MISSPELT: Shape("proc main;\n", ("    integer count{n};\n", "    conut{n} = 1;\n"), "endproc\n"),
    },
)

ELMO = Language(
    "Elmo",
    "elmo",
    "ehl",
    {
        PROCEDURES: Shape(
            "function int sum = stage0(int a, int b)\n    sum = a + b\nreturn\n\n",
            (ELMO_PROCEDURE,),
            "function main()\n    UI[1] = stage{n}(1, 1)\nreturn\n",
        ),
        "one procedure": Shape(
            ELMO_MAIN, ("    if (level > {n})\n        level = level - {n}\n    end\n",), "return\n"
        ),
        "globals": Shape("", ("int g_{n};\n", "##SET{n}\n    g_{n} = g_{n} + 1\n"), "exit\n"),
        "labels": Shape(ELMO_MAIN, ("##AGAIN{n}\n    if (level > {n}) goto ##AGAIN{n}; end\n",), "return\n"),
        "cases": Shape(
            ELMO_MAIN + "    switch (level)\n", ("        case {n}\n            UI[2] = {n}\n",), "    end\nreturn\n"
        ),
        ERRORS: Shape(ELMO_MAIN, ("    level = lost{n}\n",), "return\n"),
        MISSPELT: Shape("function main()\n", ("    int count{n};\n", "    conut{n} = 1\n"), "return\n"),
    },
)

PYTHON = Language(
    "Python (ruff)",
    "python",
    "py",
    {
        PROCEDURES: Shape(
            "def stage0(a: int, b: int) -> int:\n    return a + b\n\n\n",
            (PYTHON_PROCEDURE,),
            "print(stage{n}(1, 1))\n",
        )
    },
)

OURS = (MULTITECH, ELMO)
ALL = (*OURS, PYTHON)
