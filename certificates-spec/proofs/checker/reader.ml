(* From the plain form to the extracted checker's types. Not proved. *)

open Extracted

exception Malformed of string * string (* the check that fails, and why *)
exception Cannot_check of string

let malformed message = raise (Malformed ("format", message))
let cannot_check message = raise (Cannot_check message)

(* The spec's limits. The checker visits every declared cell. *)
let index_limit = (1 lsl 31) - 1
let most_degrees = 64
let most_unbacked_cells = 1 lsl 24

let member name pairs =
  match List.filter (fun (key, _) -> key = name) pairs with
  | [ (_, value) ] -> value
  | [] -> malformed (Printf.sprintf "the key %S is missing" name)
  | _ -> malformed (Printf.sprintf "the key %S appears twice" name)

(* An object whose keys are all allowed, and none repeated. *)
let fields allowed = function
  | `Assoc pairs ->
      let admit (name, _) =
        if not (List.mem name allowed) then malformed (Printf.sprintf "unknown key %S" name);
        ignore (member name pairs)
      in
      List.iter admit pairs;
      pairs
  | _ -> malformed (Printf.sprintf "expected an object with %S" (List.hd allowed))

(* Looks at a key that decides which other keys are allowed. *)
let peek name = function
  | `Assoc pairs -> member name pairs
  | _ -> malformed (Printf.sprintf "expected an object with %S" name)

let items what = function `List values -> values | _ -> malformed (what ^ " must be a list")

let by_degree name pairs =
  let values = items name (member name pairs) in
  if List.length values > most_degrees then cannot_check (name ^ " has too many degrees");
  values

let has_64_bits text = Int64.of_string_opt (if text.[0] = '-' then text else "0u" ^ text) <> None

let natural what = function
  | `Int value when value >= 0 -> value
  | `Intlit digits when digits.[0] <> '-' && has_64_bits digits -> max_int (* past every limit *)
  | _ -> malformed (what ^ " must be a whole number, 0 or more")

let index what node =
  let value = natural what node in
  if value >= index_limit then malformed (what ^ " must be below 2^31 - 1");
  value

let is_decimal text =
  let sign = if String.starts_with ~prefix:"-" text then 1 else 0 in
  let digits = String.sub text sign (String.length text - sign) in
  digits <> "" && String.for_all (fun c -> '0' <= c && c <= '9') digits

let is_odd node =
  let ends_odd text = String.contains "13579" text.[String.length text - 1] in
  match node with
  | `Int value -> value land 1 = 1
  | `Intlit text when has_64_bits text -> ends_odd text
  | `String text when is_decimal text -> ends_odd text
  | _ -> malformed "a value must be an integer of 64 bits, or a decimal string"

(* A binary number takes a block of memory for each bit, so equal numbers share one copy. *)
let rec positive known value =
  match Hashtbl.find_opt known value with
  | Some bits -> bits
  | None when value = 1 -> XH
  | None ->
      let rest = positive known (value / 2) in
      let bits = if value land 1 = 1 then XI rest else XO rest in
      Hashtbl.add known value bits;
      bits

let binary known value = if value = 0 then N0 else Npos (positive known value)

let matrix known node =
  let triplets = items "a matrix" node in
  let positions = Hashtbl.create (List.length triplets) in
  let entry = function
    | `List [ row; column; value ] ->
        let row = index "a row" row and column = index "a column" column in
        let position = (row * index_limit) + column in
        if Hashtbl.mem positions position then
          malformed (Printf.sprintf "row %d of column %d is listed twice" row column);
        Hashtbl.add positions position ();
        { entry_row = binary known row; entry_column = binary known column; entry_odd = is_odd value }
    | _ -> malformed "expected [row, column, value]"
  in
  List.rev_map entry triplets

let matrices known name pairs = List.map (matrix known) (by_degree name pairs)

let complex known ~bytes pairs =
  let counts = List.map (natural "cells") (by_degree "cells" pairs) in
  if counts = [] then raise (Malformed ("shape", "a complex has at least one degree"));
  let spend left count =
    if count > left then cannot_check "too many cells for a file of this size";
    left - count
  in
  ignore (List.fold_left spend (most_unbacked_cells + bytes) counts);
  { cells = List.map (binary known) counts; boundary = matrices known "d" pairs }

let require_kind wanted ~others node =
  match peek "kind" node with
  | `String kind when kind = wanted -> ()
  | `String kind when List.mem kind others ->
      cannot_check (Printf.sprintf "only kind %S is read here, not %S" wanted kind)
  | _ -> malformed "unknown kind"

let step known ~bytes node =
  require_kind "explicit" ~others:[ "compact" ] node;
  let pairs = fields [ "kind"; "cells"; "d"; "f"; "g"; "h"; "field" ] node in
  { result = complex known ~bytes pairs;
    step_f = matrices known "f" pairs;
    step_g = matrices known "g" pairs;
    step_h = matrices known "h" pairs }

(* The Betti numbers, and whether they are all that is claimed. *)
let claim known node =
  let pairs = fields [ "betti"; "torsion"; "count" ] node in
  let betti = List.map (natural "betti") (by_degree "betti" pairs) in
  let torsion = List.map (items "torsion") (by_degree "torsion" pairs) in
  let betti_alone = torsion = List.map (fun _ -> []) betti && not (List.mem_assoc "count" pairs) in
  (List.map (binary known) betti, betti_alone)

let require_version_and_ring document =
  if peek "format" document <> `String "homcert" then malformed "not a homcert certificate";
  (match natural "version" (peek "version" document) with
  | 0 -> malformed "there is no version 0"
  | 1 | 2 -> ()
  | _ -> cannot_check "the format version is newer than this program");
  match peek "ring" document with
  | `String "Z2" -> ()
  | `String ring -> cannot_check (Printf.sprintf "only the ring Z2 is read here, not %S" ring)
  | _ -> malformed "ring must be a string"

let parse text =
  let begins prefix = String.starts_with ~prefix text in
  if begins "\x28\xb5\x2f\xfd" then
    cannot_check "this is the compressed form; use homcert convert CERT --matrices -o OUT.json";
  let byte_order_mark = if begins "\xef\xbb\xbf" then 3 else 0 in
  try Yojson.Safe.from_string (String.sub text byte_order_mark (String.length text - byte_order_mark))
  with Yojson.Json_error _ | Yojson.End_of_input -> malformed "not valid JSON in UTF-8, or cut short"

let certificate text =
  let document = parse text and bytes = String.length text and known = Hashtbl.create 4096 in
  require_version_and_ring document;
  let ignored = [ "sources"; "recipe"; "derived" ] in
  let pairs = fields ([ "format"; "version"; "ring"; "complex"; "steps"; "claim" ] @ ignored) document in
  let subject = member "complex" pairs in
  require_kind "matrices" ~others:[ "simplicial"; "cubical"; "triangulated" ] subject;
  let first = complex known ~bytes (fields [ "kind"; "cells"; "d" ] subject) in
  let steps = List.rev (List.rev_map (step known ~bytes) (items "steps" (member "steps" pairs))) in
  let claimed_betti, betti_alone = claim known (member "claim" pairs) in
  ({ first; steps; claimed_betti }, betti_alone)
