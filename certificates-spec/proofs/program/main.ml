(* homcert-proved-check: reads a certificate, runs the extracted checker, prints its verdict. *)

open Extracted
open Numbers

let usage =
  "usage: homcert-proved-check CERT [--marker FILE.npy]... [--region FILE.npy] [--within FILE.npy] \
   [--outside FILE.npy] [--derived-thresholds]; CERT is over Z2, of an image or of matrices, and - is standard input"

let json_of_binary value = `Int (int_of_number value)
let json_of_words words = `List (List.map (fun word -> `String word) words)

let explain = function
  | Shape -> ("shape", "a list has the wrong length, an entry is outside its matrix, or cells are miscounted")
  | DD -> ("dd=0", "the first complex is not a complex")
  | D'D' -> ("d'd'=0", "the step's result is not a complex")
  | FD -> ("fd=d'f", "f is not a chain map")
  | DG -> ("dg=gd'", "g is not a chain map")
  | FG -> ("fg=id", "f does not undo g")
  | Homotopy -> ("gf+dh+hd=id", "h is not a homotopy between gf and the identity")
  | FH -> ("fh=0", "a side condition fails")
  | HG -> ("hg=0", "a side condition fails")
  | HH -> ("hh=0", "a side condition fails")
  | Field -> ("field", "a pair is not one of incident cells, a cell is in two pairs, or the sweep is out of place")
  | Nilpotency -> ("nilpotency", "a V-path is closed")
  | Inverse -> ("inverse", "h is not the inverse of d between the field's sources and targets")
  | NormalForm -> ("normal form", "the last d is not zero")
  | Claim -> ("claim", "the claimed Betti numbers, bars or count are not those that were found")
  | Order -> ("format", "the levels are not strictly in order")
  | Filtration -> ("filtration", "the step does not respect the levels")
  | Recipe -> ("recipe", "a level is past the recipe's stop_at")
  | Source -> ("source", "the markers give another mask, or other levels; they must be the planes after any filter")

let report code verdict details =
  print_endline (Yojson.Safe.to_string (`Assoc (("verdict", `String verdict) :: details)));
  code

let rejected (name, message) step_number =
  let place = match step_number with None -> [] | Some number -> [ ("step", json_of_binary number) ] in
  report 1 "rejected" [ ("failed", `Assoc (("check", `String name) :: place)); ("message", `String message) ]

let unchecked message = report 2 "unchecked" [ ("message", `String message) ]

let verified results = report 0 "verified" (("ring", `String "Z2") :: results)

let check_file path (planes : Recipe.planes) =
  let { Reader.subject; head; version; claim_fits } = Reader.certificate (Input.rest (Input.at path)) in
  let recipe = Values.section "recipe" head and has_markers = planes.marker_planes <> [] in
  let experiment = Recipe.experiment planes ~head ~version in
  let start ~is_barcode =
    if not has_markers then [ ("proof_starts", `String (if is_barcode then "levels" else "mask")) ]
    else
      [ ("proof_starts", `String (if Recipe.has_filters ~version recipe then "filtered planes" else "planes"));
        ("before_the_proof", json_of_words (Recipe.before_the_proof planes ~version ~is_barcode recipe)) ]
  in
  let homology betti more =
    if claim_fits then verified (("betti", `List (List.map json_of_binary betti)) :: more)
    else rejected ("claim", "over Z2 each degree has an empty torsion list, and only an image has a count") None
  in
  match subject with
  | Matrices _ when has_markers -> rejected ("source", "the certificate is of matrices, and not of an image") None
  | Matrices certificate -> (
      match check certificate with
      | Verified -> homology certificate.claimed_betti []
      | Rejected (rule, step_number) -> rejected (explain rule) step_number)
  | Image (certificate, shape) -> (
      let check = if has_markers then check_synapses (experiment ~shape ~is_barcode:false) else check_image in
      match check certificate with
      | Counted count -> homology certificate.image_betti (("count", json_of_binary count) :: start ~is_barcode:false)
      | Refused (rule, step_number) -> rejected (explain rule) step_number)
  | Barcode (certificate, shape, levels) -> (
      let check = if has_markers then check_marker_barcode (experiment ~shape ~is_barcode:true) else check_barcode in
      match check certificate with
      | TrueBars peaks ->
          verified
            ((("bars", `List (List.map (Filtration.bars_json levels) certificate.bars))
             :: Option.to_list (Option.map (fun count -> ("count", json_of_binary count)) peaks))
            @ Filtration.description ~version recipe @ start ~is_barcode:true)
      | FalseBars (rule, step_number) -> rejected (explain rule) step_number)

(* The certificate's path, and the planes. They are read in the order of the arguments. *)
let arguments words =
  let rec read path (planes : Recipe.planes) = function
    | "--marker" :: file :: rest when List.length planes.marker_planes < 3 ->
        read path { planes with marker_planes = planes.marker_planes @ [ Npy.read file ] } rest
    | "--region" :: file :: rest when Option.is_none planes.region_plane ->
        read path { planes with region_plane = Some (Npy.read file) } rest
    | "--within" :: file :: rest when Option.is_none planes.within_plane ->
        read path { planes with within_plane = Some (Npy.read file) } rest
    | "--outside" :: file :: rest when Option.is_none planes.outside_plane ->
        read path { planes with outside_plane = Some (Npy.read file) } rest
    | "--derived-thresholds" :: rest -> read path { planes with derived_thresholds = true } rest
    | word :: rest when path = None && not (String.starts_with ~prefix:"--" word) -> read (Some word) planes rest
    | [] when path <> None && (planes.marker_planes <> [] || List.length words = 1) -> (Option.get path, planes)
    | _ -> Values.cannot_check usage
  in
  read None Recipe.no_planes words

let () =
  (* Nearly all that is read stays alive, so frequent major collections would find nothing. *)
  Gc.set { (Gc.get ()) with space_overhead = 200; minor_heap_size = 1 lsl 20 };
  exit
    (try
       let path, planes = arguments (List.tl (Array.to_list Sys.argv)) in
       check_file path planes
     with
    | Values.Malformed (name, message) -> rejected (name, message) None
    | Values.Cannot_check message -> unchecked message
    | Values.Not_covered (what, message) ->
        report 2 "unchecked" [ ("not_covered", `String what); ("message", `String message) ]
    | Sys_error message -> unchecked ("cannot read a file: " ^ String.escaped message)
    | Stack_overflow -> unchecked "the JSON is nested too deeply"
    | Out_of_memory -> unchecked "out of memory")
