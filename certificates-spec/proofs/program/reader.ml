(* From a certificate's records to the extracted checker's types. Not proved. *)

open Extracted
open Numbers
open Values

(* An image comes with its shape, and a barcode with its levels as the file writes them. *)
type subject =
  | Matrices of certificate
  | Image of image_certificate * int list
  | Barcode of barcode_certificate * int list * Yojson.Safe.t array

(* `claim_fits` says that the claim has only what such a complex over Z2 can have. *)
type t = { subject : subject; head : Yojson.Safe.t; version : int; claim_fits : bool }

(* The checker visits every declared cell, and holds every cell of an image in memory. *)
let most_unbacked_cells = 1 lsl 24
let most_pixels = 1 lsl 26
let most_image_cells = 1 lsl 23

let naturals name node = List.map (natural name) (by_degree name node)

(* Later versions have more than is read here. Whatever that is, it may change the meaning, so it is never passed over. *)
let unknown ~version what =
  if version = 1 then malformed ("unknown " ^ what) else not_covered "format" ("this program does not read the " ^ what)

let allow ~version keys node =
  let admit (key, _) = if not (List.mem key keys) then unknown ~version (Printf.sprintf "key %S" key) in
  List.iter admit (members node)

let cell_counts ~bytes node =
  let counts = naturals "cells" node in
  let spend left count = if count > left then cannot_check "too many cells for a file of this size" else left - count in
  ignore (List.fold_left spend (most_unbacked_cells + bytes) counts);
  counts

(* Matrix k has a column for each cell of degree k + shift. Where no record gives that count,
   the checker still tests each entry. *)
let matrices file name ~counts ~shift node =
  let columns k = Option.value (List.nth_opt counts (k + shift)) ~default:max_int in
  List.mapi (fun k matrix -> file.matrix ~columns:(columns k) matrix) (by_degree name node)

let complex file counts node =
  if counts = [] then raise (Malformed ("shape", "a complex has at least one degree"));
  { cells = List.map number counts; boundary = matrices file "d" ~counts ~shift:1 node }

(* A step, and the cell counts that it declares. *)
let step file ~version ~bytes ~before node =
  let listed () = List.map file.pairs (by_degree "field" node) in
  match word "kind" node with
  | "explicit" ->
      allow ~version [ "kind"; "cells"; "d"; "f"; "g"; "h"; "field" ] node;
      let counts = cell_counts ~bytes node in
      let result = complex file counts node in
      let step_f = matrices file "f" ~counts:before ~shift:0 node in
      let step_g = matrices file "g" ~counts ~shift:0 node in
      let step_h = matrices file "h" ~counts:before ~shift:0 node in
      if optional "field" node = Some (`String "sweep") then malformed "the sweep is a compact step";
      (Explicit ({ result; step_f; step_g; step_h }, Option.map (fun _ -> listed ()) (optional "field" node)), counts)
  | "compact" -> (
      allow ~version [ "kind"; "cells"; "field"; "mirror" ] node;
      let counts = if optional "cells" node = None then [] else cell_counts ~bytes node in
      match member "field" node with
      | `String "sweep" -> (Sweep (List.map number counts), counts)
      | `String name -> unknown ~version (Printf.sprintf "field %S" name)
      | _ -> (Compact (listed (), List.map number counts), counts))
  | kind -> unknown ~version (Printf.sprintf "kind of step %S" kind)

let shape_of node =
  let shape = naturals "shape" node in
  let depth, height, width = sides shape in
  if List.mem 0 shape then malformed "an axis has no pixels";
  if width > most_pixels / depth / height then
    not_covered "size" "the image has too many pixels for the proved checker";
  shape

let connectivity_of node =
  match word "connectivity" node with "full" -> Full | "face" -> Face | _ -> malformed "unknown connectivity"

let over_axes factor = List.fold_left (fun product size -> product * factor size) 1
let grid_cells = over_axes (fun size -> (2 * size) + 1)

let require_room cells =
  if cells > most_image_cells then not_covered "size" "the image may have too many cells for the proved checker"

let mask file shape node =
  let depth, height, width = sides shape in
  let pixel = file.rows ~count:(depth * height) ~width (member "mask" node) in
  let foreground = ref 0 in
  for at = 0 to (depth * height * width) - 1 do
    if pixel (at / width) (at mod width) then incr foreground
  done;
  require_room (min (grid_cells shape) (!foreground * over_axes (fun _ -> 3) shape));
  let planes = List.init depth (fun z -> List.init height (fun y -> List.init width (pixel ((z * height) + y)))) in
  { mask_raster = (if List.length shape = 2 then Plane (List.hd planes) else Volume planes);
    mask_connectivity = connectivity_of node }

(* The four keys of the recipe that matter without the sources. Returns the size filter. *)
let size_filter head ~connectivity =
  let recipe = section "recipe" head in
  let size name default = number (Option.fold ~none:default ~some:(natural name) (optional name recipe)) in
  let sizes = (size "min_size" 0, size "max_size" max_int) in
  let differs name value = Option.fold ~none:false ~some:(( <> ) value) (optional name recipe) in
  if differs "connectivity" (`String "full") && differs "connectivity" (`String "face") then
    malformed "unknown connectivity";
  if differs "connectivity" connectivity || differs "triangulate" (`Bool false) then
    raise (Malformed ("recipe", "the recipe asks for another complex"));
  sizes

(* Nothing is believed of a source. It only has to be well formed. *)
let source ~version node =
  allow ~version [ "name"; "sha256"; "role" ] node;
  let hash = word "sha256" node and _ = word "name" node in
  if String.length hash <> 64 || not (String.for_all (String.contains "0123456789abcdef") hash) then
    malformed "sha256 must be 64 hexadecimal digits in lower case";
  if not (List.mem (word "role" node) [ "data"; "region" ]) then malformed "unknown role"

let version_of head =
  if member "format" head <> `String "homcert" then malformed "not a homcert certificate";
  match natural "version" (member "version" head) with
  | 0 -> malformed "there is no version 0"
  | (1 | 2 | 3) as version -> version
  | _ -> cannot_check "the format version is newer than this program"

(* Each with the degrees that it mirrors, which only a barcode's may do. *)
let steps file ~version ~bytes ~is_barcode counts =
  let rec from earlier before =
    match file.next_step () with
    | None -> List.rev earlier
    | Some node ->
        let mirror = if optional "mirror" node = None then [] else naturals "mirror" node in
        if optional "mirror" node <> None && not (is_barcode && word "kind" node = "compact") then
          malformed "only a compact step of a barcode has a mirror";
        let next, counts = step file ~version ~bytes ~before node in
        from ((next, List.map number mirror) :: earlier) counts
  in
  let steps = from [] counts in
  if List.length steps > 1 lsl 16 then cannot_check "too many steps";
  steps

(* The Betti numbers, the count, and whether there is no torsion, as over Z2 there cannot be. *)
let homology_claim ~version claim =
  if optional "bars" claim <> None then malformed "only a barcode has bars";
  allow ~version [ "betti"; "torsion"; "count" ] claim;
  let betti = List.map number (naturals "betti" claim) in
  let count = Option.map (fun count -> number (natural "count" count)) (optional "count" claim) in
  (betti, count, List.map (items "torsion") (by_degree "torsion" claim) = List.map (fun _ -> []) betti)

let certificate text =
  let is_compressed = String.starts_with ~prefix:Compressed.magic text in
  let file = if is_compressed then Compressed.encoding text else Plain.encoding text in
  let head = file.head in
  let version = version_of head and bytes = String.length text in
  allow ~version [ "format"; "version"; "ring"; "complex"; "sources"; "recipe"; "derived" ] head;
  if word "ring" head <> "Z2" then
    not_covered "ring" (Printf.sprintf "only the ring Z2 is read here, not %S" (word "ring" head));
  Option.iter (fun listed -> List.iter (source ~version) (items "sources" listed)) (optional "sources" head);
  ignore (members (section "derived" head));
  let node = member "complex" head in
  let is_barcode = optional "filtration" node <> None in
  if is_barcode && version = 1 then malformed "version 1 has no barcodes";
  let connectivity = Option.value (optional "connectivity" node) ~default:(`String "full") in
  let sizes () = size_filter head ~connectivity in
  let steps = steps file ~version ~bytes ~is_barcode in
  match word "kind" node with
  | "cubical" when is_barcode ->
      if optional "mask" node <> None then malformed "a filtered image has no mask";
      allow ~version [ "kind"; "shape"; "connectivity"; "filtration" ] node;
      let shape = shape_of node and filtration = member "filtration" node in
      require_room (grid_cells shape);
      allow ~version [ "order"; "levels"; "ranks" ] filtration;
      let image, levels = Filtration.grey_image file ~shape ~connectivity:(connectivity_of node) filtration in
      ignore (sizes ());
      let steps = steps [] in
      let with_claim claim =
        if optional "betti" claim <> None then malformed "a barcode has bars in place of Betti numbers";
        allow ~version [ "bars"; "count" ] claim;
        Filtration.certificate file ~version ~recipe:(section "recipe" head) image steps claim
      in
      { subject = Barcode (file.claim with_claim, shape, levels); head; version; claim_fits = true }
  | ("matrices" | "simplicial") when is_barcode -> not_covered "kind" "only the barcodes of images are read here"
  | "cubical" ->
      allow ~version [ "kind"; "shape"; "connectivity"; "mask" ] node;
      let shape = shape_of node in
      let image_mask = mask file shape node in
      let min_size, max_size = sizes () in
      let image_steps = List.map fst (steps []) in
      let image_betti, claimed_count, claim_fits = file.claim (homology_claim ~version) in
      let certificate = { image_mask; min_size; max_size; image_steps; image_betti; claimed_count } in
      { subject = Image (certificate, shape); head; version; claim_fits }
  | "matrices" ->
      allow ~version [ "kind"; "cells"; "d" ] node;
      let counts = cell_counts ~bytes node in
      let first = complex file counts node in
      ignore (sizes ());
      let steps = List.map fst (steps counts) in
      let claimed_betti, count, no_torsion = file.claim (homology_claim ~version) in
      { subject = Matrices { first; steps; claimed_betti }; head; version; claim_fits = no_torsion && count = None }
  | ("simplicial" | "triangulated") as kind ->
      not_covered "kind" (Printf.sprintf "the kind %S is not read here; use homcert convert --matrices" kind)
  | kind -> unknown ~version (Printf.sprintf "kind of complex %S" kind)
