"""A net reads the same however an editor saved it."""

from support import ROOT, Case, spnrare_json

TEXT = "# Café – “hot” spares, 5 €\n" + (ROOT / "nets/tandem.spn").read_text(encoding="utf-8")
BOM = "\ufeff"
SAVED = {
    "utf-8": TEXT.encode(),
    "byte-order mark": (BOM + TEXT).encode(),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "tabs": TEXT.replace(" ", "\t").encode(),
    "no-break spaces": TEXT.replace(" ", "\u00a0").encode(),
    "narrow no-break spaces": TEXT.replace(" ", "\u202f").encode(),
    "no last newline": TEXT.rstrip().encode(),
    "utf-16-le": (BOM + TEXT.replace("\n", "\r\n")).encode("utf-16-le"),
    "utf-16-be": (BOM + "# 🙂\n" + TEXT).encode("utf-16-be"),
    "utf-16-le, no mark": TEXT.encode("utf-16-le"),
    "utf-16-be, no mark": TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "windows-1252": TEXT.encode("cp1252"),
    "windows-1252 with no-break spaces": TEXT.replace(" ", "\u00a0").encode("cp1252"),
    "typeset": TEXT.replace("->", "→").replace(">=", "≥").replace("eps", "ε").encode(),
}


class Encodings(Case):
    def saved(self, content):
        path = self.scratch() / "net.spn"
        path.write_bytes(content)
        return path

    def test_every_way_of_saving_gives_the_same_net_and_estimate(self):
        def understood(path):
            run = spnrare_json(path, "--seed", 1, "--runs", 2000)
            return spnrare_json("check", path), run["results"][0]["estimate"]

        plain = understood("nets/tandem.spn")
        self.assertAlmostEqual(plain[1] / 1.0101e-8, 1, delta=0.05)
        for way, content in SAVED.items():
            with self.subTest(way):
                self.assertEqual(understood(self.saved(content)), plain)

    def test_an_error_has_the_same_line_and_column_in_each(self):
        text = "# é\nplace é\ngoal é > nothing\n"
        for content in [text.encode("utf-16"), text.encode("cp1252"), (BOM + text).encode(),
                        text.replace("\n", "\r").encode(), text.replace("\n", "\r\n").encode()]:
            self.assert_fails(1, ["net.spn:3:10:", "goal é > nothing"], "check", self.saved(content))

    def test_the_micro_sign_is_mu(self):
        net = "param \u00b5 = 2 param b = \u03bc place x goal x > 0"
        self.assertEqual(spnrare_json("check", "-", net=net)["parameters"]["b"], 2)

    def test_what_is_not_a_net_is_refused(self):
        self.assert_fails(1, ["not a text file"], "check", self.saved(b"\x7fELF\2\1\1" + bytes(57)))
        self.assert_fails(1, ["no places"], "check", self.saved(b""))
        self.assert_fails(1, ["cannot read"], "check", self.scratch())
