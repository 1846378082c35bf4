// A long block is cut into sections, and its names are more than a class or an instance has in place.
local total = 0, text = "";
class Wide {
    f0 = 0; f1 = 1; f2 = 2; f3 = 3; f4 = 4; f5 = 5; f6 = 6; f7 = 7; f8 = 8; f9 = 9;
    f10 = 0; f11 = 1; f12 = 2; f13 = 3; f14 = 4; f15 = 5; f16 = 6; f17 = 7; f18 = 8; f19 = 9;
    f20 = 0; f21 = 1; f22 = 2; f23 = 3; f24 = 4; f25 = 5; f26 = 6; f27 = 7; f28 = 8; f29 = 9;
    f30 = 0; f31 = 1; f32 = 2; f33 = 3; f34 = 4; f35 = 5; f36 = 6; f37 = 7; f38 = 8; f39 = 9;
    f40 = 0; f41 = 1; f42 = 2; f43 = 3; f44 = 4; f45 = 5; f46 = 6; f47 = 7; f48 = 8; f49 = 9;
    f50 = 0; f51 = 1; f52 = 2; f53 = 3; f54 = 4; f55 = 5; f56 = 6; f57 = 7; f58 = 8; f59 = 9;
    f60 = 0; f61 = 1; f62 = 2; f63 = 3; f64 = 4; f65 = 5; f66 = 6; f67 = 7; f68 = 8; f69 = 9;
    f70 = 0; f71 = 1; f72 = 2; f73 = 3; f74 = 4; f75 = 5; f76 = 6; f77 = 7; f78 = 8; f79 = 9;
    f80 = 0; f81 = 1; f82 = 2; f83 = 3; f84 = 4; f85 = 5; f86 = 6; f87 = 7; f88 = 8; f89 = 9;
}
local wide = Wide();
total += wide.f0; total += wide.f1; total += wide.f2; total += wide.f3; total += wide.f4; total += wide.f5;
total += wide.f6; total += wide.f7; total += wide.f8; total += wide.f9; total += wide.f10; total += wide.f11;
total += wide.f12; total += wide.f13; total += wide.f14; total += wide.f15; total += wide.f16; total += wide.f17;
total += wide.f18; total += wide.f19; total += wide.f20; total += wide.f21; total += wide.f22; total += wide.f23;
total += wide.f24; total += wide.f25; total += wide.f26; total += wide.f27; total += wide.f28; total += wide.f29;
total += wide.f30; total += wide.f31; total += wide.f32; total += wide.f33; total += wide.f34; total += wide.f35;
total += wide.f36; total += wide.f37; total += wide.f38; total += wide.f39; total += wide.f40; total += wide.f41;
total += wide.f42; total += wide.f43; total += wide.f44; total += wide.f45; total += wide.f46; total += wide.f47;
total += wide.f48; total += wide.f49; total += wide.f50; total += wide.f51; total += wide.f52; total += wide.f53;
total += wide.f54; total += wide.f55; total += wide.f56; total += wide.f57; total += wide.f58; total += wide.f59;
total += wide.f60; total += wide.f61; total += wide.f62; total += wide.f63; total += wide.f64; total += wide.f65;
total += wide.f66; total += wide.f67; total += wide.f68; total += wide.f69; total += wide.f70; total += wide.f71;
total += wide.f72; total += wide.f73; total += wide.f74; total += wide.f75; total += wide.f76; total += wide.f77;
total += wide.f78; total += wide.f79; total += wide.f80; total += wide.f81; total += wide.f82; total += wide.f83;
total += wide.f84; total += wide.f85; total += wide.f86; total += wide.f87; total += wide.f88; total += wide.f89;
text += total; text += " "; try { wide.f90 = 1; } catch (e) { text += e; }
for (local i = 0; i < 3; i++) wide.f89 += wide.f88;
text += "\n"; print(text); print(wide.f89 + "\n"); if (total < 0) return;
total++; total++; total++; total++; total++; total++; total++; total++; print(total + "\n");
wide.missing();
print("not reached");
