(* The plain encoding: section 3 of the specification. Not proved. *)

open Extracted
open Values

let is_odd = function
  | `Int value -> value land 1 = 1
  | `Intlit text when has_64_bits text -> is_odd_decimal text
  | `String text -> is_odd_decimal text
  | _ -> malformed "a value must be an integer of 64 bits, or a decimal string"

let matrix ~columns:_ node =
  let triplets = items "a matrix" node in
  let positions = Hashtbl.create (List.length triplets) in
  let entry = function
    | `List [ row; column; value ] ->
        let row = natural "a row" row and column = natural "a column" column in
        let entry = { entry_row = index row; entry_column = index column; entry_odd = is_odd value } in
        if Hashtbl.mem positions (row, column) then
          malformed (Printf.sprintf "row %d of column %d is listed twice" row column);
        Hashtbl.add positions (row, column) ();
        entry
    | _ -> malformed "expected [row, column, value]"
  in
  List.rev_map entry triplets

let pairs node =
  let pair = function
    | `List [ source; target ] -> (index (natural "a source" source), index (natural "a target" target))
    | _ -> malformed "expected [source, target]"
  in
  List.rev_map pair (items "a list of pairs" node)

let rows ~count ~width node =
  let row = function
    | `String text when String.length text = width && String.for_all (fun c -> c = '0' || c = '1') text -> text
    | _ -> malformed "a row of the mask must have a 0 or a 1 for each pixel"
  in
  let rows = Array.map row (Array.of_list (items "mask" node)) in
  if Array.length rows <> count then malformed "the mask has the wrong number of rows";
  fun row x -> rows.(row).[x] = '1'

let levels node = Array.of_list (items "levels" node)
let ranks node = Array.map (natural "a rank") (Array.of_list (items "a list of ranks" node))

let encoding text =
  let document = json text in
  let steps = lazy (Queue.of_seq (List.to_seq (items "steps" (member "steps" document)))) in
  { head = `Assoc (List.filter (fun (key, _) -> key <> "steps" && key <> "claim") (members document));
    next_step = (fun () -> Queue.take_opt (Lazy.force steps));
    claim = (fun read -> read (member "claim" document));
    matrix; pairs; rows; levels; ranks }
