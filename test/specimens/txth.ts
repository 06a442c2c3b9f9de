import { noise } from "../support/audio.ts";
import { clip, counting, joined, longs, MONO, WHOLE, words } from "../txth/support.ts";

export default function specimens() {
  const bank = joined(longs(2, 0x60, 8000, 0x80, 9000), "name\0", noise(0xe7));
  const film = joined("AUDI", longs(4), words(1, 2), "VIDE", longs(2), words(9), "AUDI", longs(2), words(3));
  const genh = joined("GENH", longs(1, 2, 11025, 1, 3, 4, 0x24, 0x24), words(5, 6, 7));
  const clips = {
    ...clip("a.bin", counting(64), { channels: 2, loop: [4, 30], rate: 1000 }),
    ...clip("b.bin", counting(40), { channels: 2, rate: 1000 }),
  };
  return [
    {
      "bank.txth": [
        "body_file = bank.bin\ncodec = DSP\nchannels = 2\ninterleave = 0x10\nsubsong_count = @0\nname_offset = 0x14",
        "subsong_spacing = 8\nstart_offset = @4\nsample_rate = (@8$2 + 1) * 2\ncoef_offset = 0x20\ncoef_spacing = 0x10",
        "hist_offset = 4\ninterleave_last = auto\nnum_samples = data_size\nloop_start = 3\nloop_end = data_size",
      ].join("\n"),
      "bank.bin": bank,
    },
    {
      "film.bin": film,
      ".txth": `${MONO}chunk_header_size = 8\nchunk_value = @0\nchunk_data_size_offset = 4\nchunk_count = 1\nchunk_start = 0${WHOLE}`,
    },
    {
      "a.ps": noise(0x200),
      ".ps.txth": "multi_txth = x.txth, y.txth",
      "x.txth": "id_value = 1\nid_check = @0",
      "y.txth": [
        "header_file = .txtm\nname_table = *\ncodec = name_value2\nchannels = name_value\nsample_rate = @0\ninterleave = 16",
        "chunk_count = 2\nchunk_start = 0\nchunk_size = 0x40\npadding_size = auto\nloop_flag = auto\nnum_samples = data_size",
      ].join("\n"),
      ".txtm": "a.ps: a.hd",
      "a.hd": longs(8000),
      ".names.txt": "b: 1\n?*.ps#1: 2, PSX\n : 1",
    },
    { "wrap.bin": joined(longs(8, genh.length), genh), ".txth": "subfile_offset = @0\nsubfile_size = @4" },
    {
      "song.txtp": [
        "b.bin #t -2 #p 0.01\n?.gap #b 9\na.bin #m1-2,1+2*0.5,0{1L0+0.01\nb.bin #I 2 #l 2 #f 0.01",
        "group = -L2 #@layer-v #a\ninner.txtp #v -3dB\ngroup = S\ncommands = #h 900 #c1 #r 3",
      ].join("\n"),
      "inner.txtp": "a.bin\na.bin #1\nmode = layers\ncommands = #@crosstrack 2",
      "!tags.m3u": "# @TITLE All\n# %TITLE One\nsong.txtp",
      ...clips,
    },
  ];
}
