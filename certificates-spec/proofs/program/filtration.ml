(* What a barcode's certificate has beside its steps: section 11.1 of the specification. Not proved. *)

open Extracted
open Numbers
open Values

(* The image, and its levels as the file writes them. *)
let grey_image file ~shape ~connectivity node =
  let grey_order =
    match word "order" node with
    | "descending" -> Descending
    | "ascending" -> Ascending
    | _ -> malformed "the order must be ascending or descending"
  in
  let levels = file.levels (member "levels" node) in
  let lists = List.map file.ranks (by_degree "ranks" node) in
  if List.exists (Array.exists (fun rank -> rank > Array.length levels)) lists then malformed "a rank is past never";
  let depth, height, width = sides shape in
  let ranks =
    match lists with
    | [ ranks ] when Array.length ranks = depth * height * width -> Array.map number ranks
    | _ -> raise (Malformed ("shape", "an image has one list of ranks, with a rank for each pixel"))
  in
  let rank_of p = ranks.((((int_of_number p.z_of * height) + int_of_number p.y_of) * width) + int_of_number p.x_of) in
  let grey_levels = Array.to_list (Array.map (exact "a level") levels) in
  ({ grey_size = image_size shape; grey_connectivity = connectivity; grey_order; grey_levels; rank_of }, levels)

let certificate file ~version ~recipe image barcode_steps claim =
  let key name = optional name recipe in
  let shortening name = if version >= 3 then key name else None in
  { image; barcode_steps;
    max_degree = Option.map (fun most -> number (natural "max_degree" most)) (shortening "max_degree");
    stop_at = Option.map (exact "stop_at") (shortening "stop_at");
    prominence = Option.map (exact "prominence") (key "prominence");
    bars = List.map file.pairs (by_degree "bars" claim);
    claimed_peaks = Option.map (fun count -> number (natural "count" count)) (optional "count" claim) }

(* The keys of the recipe that act on the mask of one threshold, and so on no bar. *)
let left_out ~version recipe =
  let of_distances = version >= 3 && optional "distance" recipe = Some (`Bool true) in
  let of_puncta = [ "punctum_min_size"; "punctum_max_size"; "exclude_edges"; "fill_holes" ] in
  let keys = (if of_distances then [] else of_puncta) @ [ "min_size"; "max_size" ] in
  List.filter (fun key -> optional key recipe <> None) keys

(* What the reader of the bars must know, as homcert-check has it. *)
let description ~version recipe =
  let shortening (key, _) = version >= 3 && (key = "max_degree" || key = "stop_at") in
  let left_out = `List (List.map (fun key -> `String key) (left_out ~version recipe)) in
  ("barcode", `Assoc (("left_out", left_out) :: List.filter shortening (members recipe)))
  :: List.filter (fun (key, _) -> key = "prominence") (members recipe)

(* The earliest come first, and among those the longest. *)
let bars_json levels bars =
  let level rank =
    if rank = Array.length levels then `Null else
      match levels.(rank) with
      | `Float value when Float.is_integer value && Float.abs value < 0x1p62 -> `Int (int_of_float value)
      | `Intlit digits when not (has_64_bits digits) -> `Float (float_of_string digits)
      | written -> written
  in
  let ranks = List.rev_map (fun (birth, death) -> (int_of_number birth, int_of_number death)) bars in
  let backwards = List.sort (fun (birth, death) (birth', death') -> compare (birth', death) (birth, death')) ranks in
  `List (List.rev_map (fun (birth, death) -> `List [ level birth; level death ]) backwards)
