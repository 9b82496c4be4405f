// The part of HarfBuzz's C interface that we call. Pointers and booleans are numbers.

type Call = (...args: number[]) => number;

type Names =
  | "__wasm_call_ctors"
  | "malloc"
  | "free"
  | `hb_blob_${"create" | "destroy"}`
  | `hb_face_${"create" | "destroy"}`
  | `hb_font_${"create" | "destroy" | "set_variations" | "draw_glyph" | "paint_glyph"}`
  | `hb_font_get_${"glyph_h_advance" | "glyph_extents"}`
  | `hb_buffer_${"create" | "clear_contents" | "add_utf16" | "guess_segment_properties"}`
  | `hb_buffer_set_${"direction" | "language" | "flags" | "cluster_level"}`
  | `hb_buffer_get_${"length" | "glyph_infos" | "glyph_positions"}`
  | "hb_shape"
  | "hb_language_from_string"
  | "hb_ot_tags_from_script_and_language"
  | `hb_${"draw" | "paint"}_funcs_create`
  | `hb_color_line_get_${"color_stops" | "extend"}`;

export type Exports =
  & Readonly<Record<Names, Call>>
  & { readonly [setter: `hb_${"draw" | "paint"}_funcs_set_${string}_func`]: Call }
  & { readonly memory: WebAssembly.Memory; readonly __indirect_function_table: WebAssembly.Table };
