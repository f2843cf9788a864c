(* The values that both encodings share: JSON, numbers, and the ways to fail. Not proved. *)

open Extracted
open Numbers

exception Malformed of string * string (* the check that fails, and why *)
exception Cannot_check of string
exception Not_covered of string * string (* what is beyond this program, for other programs; and why *)

let malformed message = raise (Malformed ("format", message))
let cannot_check message = raise (Cannot_check message)
let not_covered what message = raise (Not_covered (what, message))

(* Each character must be one that Unicode has, in the bytes that the standard library writes for it. *)
let rec require_utf_8 text at =
  if at < String.length text then begin
    let lead = Char.code text.[at] and written = Buffer.create 4 in
    let size = if lead < 0x80 then 1 else if lead < 0xe0 then 2 else if lead < 0xf0 then 3 else 4 in
    let bytes = String.sub text at (min size (String.length text - at)) in
    let bits = String.fold_left (fun code byte -> (code lsl 6) lor (Char.code byte land 0x3f)) 0 bytes in
    let code = if size = 1 then lead else bits land ((1 lsl ((5 * size) + 1)) - 1) in
    if Uchar.is_valid code then Buffer.add_utf_8_uchar written (Uchar.of_int code);
    if Buffer.contents written <> bytes then malformed "a string is not UTF-8";
    require_utf_8 text (at + size)
  end

(* Yojson alone would let a key repeat, and takes any bytes in a string, NaN, tuples and variants. *)
let rec require_strict depth (node : Yojson.Safe.t) =
  let inside values =
    if depth = 16 then cannot_check "the JSON is nested too deeply";
    List.iter (require_strict (depth + 1)) values
  in
  match node with
  | `List values -> inside values
  | `Assoc pairs ->
      if List.compare_lengths (List.sort_uniq compare (List.rev_map fst pairs)) pairs <> 0 then
        malformed "a key appears twice";
      List.iter (fun (key, _) -> require_utf_8 key 0) pairs;
      inside (List.rev_map snd pairs)
  | `String text -> require_utf_8 text 0
  | `Float number when Float.is_finite number -> ()
  | `Null | `Bool _ | `Int _ | `Intlit _ -> ()
  | _ -> malformed "not valid JSON"

let json text =
  let mark = if String.starts_with ~prefix:"\xef\xbb\xbf" text then 3 else 0 in
  match Yojson.Safe.from_string (String.sub text mark (String.length text - mark)) with
  | node -> require_strict 0 node; node
  | exception (Yojson.Json_error _ | Yojson.End_of_input) -> malformed "not valid JSON, or cut short"

let members = function `Assoc pairs -> pairs | _ -> malformed "expected an object"
let optional name node = List.assoc_opt name (members node)

let member name node =
  match optional name node with Some value -> value | None -> malformed (Printf.sprintf "the key %S is missing" name)

let items what = function `List values -> values | _ -> malformed (what ^ " must be a list")
let section name node = Option.value (optional name node) ~default:(`Assoc [])
let word name node = match member name node with `String text -> text | _ -> malformed (name ^ " must be a string")

let by_degree name node =
  let values = items name (member name node) in
  if List.length values > 64 then cannot_check (name ^ " has too many degrees");
  values

let has_64_bits text = Int64.of_string_opt (if text.[0] = '-' then text else "0u" ^ text) <> None

(* Nothing that can be counted here reaches max_int, so it stands for all larger numbers. *)
let natural what = function
  | `Int value when value >= 0 -> value
  | `Intlit digits when digits.[0] <> '-' && has_64_bits digits -> max_int
  | _ -> malformed (what ^ " must be a whole number, 0 or more")

let is_odd_decimal text =
  let sign = if String.starts_with ~prefix:"-" text then 1 else 0 in
  let digits = String.sub text sign (String.length text - sign) in
  if digits = "" || not (String.for_all (fun c -> '0' <= c && c <= '9') digits) then
    malformed "a value must be a decimal integer";
  String.contains "13579" text.[String.length text - 1]

(* A level, a threshold or a prominence. A whole number of 64 bits is itself, and any other the nearest double. *)
let exact what =
  let double value = if Float.is_finite value then fraction value else malformed (what ^ " must be finite") in
  function
  | `Int value -> whole (signed (Int64.of_int value))
  | `Intlit digits when not (has_64_bits digits) -> double (float_of_string digits)
  | `Intlit digits when digits.[0] = '-' -> whole (signed (Int64.of_string digits))
  | `Intlit digits -> whole (unsigned (Int64.of_string ("0u" ^ digits)))
  | `Float value -> double value
  | _ -> malformed (what ^ " must be a number")

(* The depth, height and width of a shape. *)
let sides = function
  | [ height; width ] -> (1, height, width)
  | [ depth; height; width ] -> (depth, height, width)
  | _ -> malformed "shape must have two or three axes"

let image_size shape =
  let depth, height, width = sides shape in
  if List.length shape = 2 then Flat (number height, number width)
  else Stack (number depth, number height, number width)

let in_index_range value =
  if value < 0 || value >= (1 lsl 31) - 1 then malformed "an index must be from 0 to 2^31 - 2";
  value

let index value = number (in_index_range value)

(* An encoding: the records of a certificate, and how to get a bulky value from the JSON that stands
   for it. The compressed one must be asked in the order of the file. *)
type encoding = {
  head : Yojson.Safe.t;
  next_step : unit -> Yojson.Safe.t option;
  claim : 'a. (Yojson.Safe.t -> 'a) -> 'a; (* the file must end with what that function reads *)
  matrix : columns:int -> Yojson.Safe.t -> entry list;
  pairs : Yojson.Safe.t -> (n * n) list;
  rows : count:int -> width:int -> Yojson.Safe.t -> int -> int -> bool; (* then a row, and x *)
  levels : Yojson.Safe.t -> Yojson.Safe.t array;
  ranks : Yojson.Safe.t -> int array;
}
