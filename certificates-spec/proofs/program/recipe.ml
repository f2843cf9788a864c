(* From a certificate's recipe and the user's planes to the `experiment` of Synapses.v. Not proved. *)

open Extracted
open Numbers
open Values

type planes = {
  marker_planes : Npy.t list;
  region_plane : Npy.t option;
  within_plane : Npy.t option;
  outside_plane : Npy.t option;
  derived_thresholds : bool;
}

let no_planes =
  { marker_planes = []; region_plane = None; within_plane = None; outside_plane = None; derived_thresholds = false }

(* Every pixel is held in several lists and tables. *)
let most_pixels = 1 lsl 24

type reach =
  | Followed (* by the proved code *)
  | Chooses (* which planes there are *)
  | Filters (* the planes *)
  | Idle (* it changes no mask and no level *)

(* Each key that is known here, with the version that brought it. *)
let keys =
  let all reach version = List.map (fun key -> (key, (reach, version))) in
  all Followed 1 [ "threshold"; "invert"; "region"; "min_size"; "max_size"; "connectivity"; "triangulate"; "transpose" ]
  @ all Followed 2 [ "punctum_min_size"; "punctum_max_size"; "exclude_edges"; "fill_holes"; "barcode"; "prominence" ]
  @ all Followed 3 [ "exclude_border"; "grow"; "max_degree"; "stop_at"; "distance" ]
  @ all Followed 3 [ "within"; "within_threshold"; "within_margin"; "outside"; "outside_threshold"; "outside_margin" ]
  @ all Chooses 1 [ "channel"; "frame"; "project"; "width"; "region_planes" ]
  @ all Chooses 2 [ "series"; "axes" ]
  @ all Chooses 3 [ "z_range" ]
  @ all Filters 1 [ "median"; "gaussian"; "top_hat" ]
  @ all Filters 2 [ "rolling_ball"; "dog" ]
  @ all Idle 1 [ "pixel_size" ]
  @ all Idle 3 [ "names"; "circles" ]

let refuse message = raise (Malformed ("source", message))
let invalid key = refuse (Printf.sprintf "the recipe's %S has a value that cannot be followed here" key)

let reach ~version key =
  match List.assoc_opt key keys with
  | Some (reach, since) when since <= version -> reach
  | Some _ -> refuse (Printf.sprintf "the recipe's %S is of a later version than the certificate" key)
  | None -> not_covered key (Printf.sprintf "this program does not read the recipe's key %S" key)

let flag recipe key = match optional key recipe with None -> false | Some (`Bool on) -> on | Some _ -> invalid key
let listed = function `List values -> values | value -> [ value ]

(* A list has one item for all markers, or one for each. *)
let for_marker recipe ~count i key ~absent =
  match listed (Option.value (optional key recipe) ~default:absent) with
  | [ value ] -> value
  | values when List.length values = count -> List.nth values i
  | values -> refuse (Printf.sprintf "the recipe's %S is for %d markers, not %d" key (List.length values) count)

let size_bound key = function `Int size when size >= 0 -> size | _ -> invalid key

(* The specification takes the square root in doubles. *)
let squared_radius key node =
  let radius = match node with `Int r -> float_of_int r | `Float r -> r | _ -> invalid key in
  if radius < 0. || radius > 100. then invalid key;
  let rec largest n = if sqrt (float_of_int (n + 1)) <= radius then largest (n + 1) else n in
  number (largest 0)

let is_automatic = function `String _ -> true | _ -> false

let threshold planes key ~found = function
  | `String _ when planes.derived_thresholds -> exact key (found ())
  | `String _ -> not_covered key (Printf.sprintf "only a fixed %S is covered, unless you give --derived-thresholds" key)
  | (`Int _ | `Intlit _ | `Float _) as value -> exact key value
  | _ -> invalid key

let fitting recipe shapes (image : Npy.t) =
  let picks_slices = optional "z_range" recipe <> None || optional "project" recipe = Some (`String "max") in
  if List.mem image.shape shapes then image
  else if picks_slices && List.length image.shape = 3 then
    cannot_check (Printf.sprintf "%S must have the recipe's slices and projection; use homcert planes" image.path)
  else refuse (Printf.sprintf "%S has another shape than the certificate's image" image.path)

(* The file of a region or a gate, which must be given just if the recipe has one. *)
let companion recipe key ~wanted ~shape file =
  let _, height, width = sides shape in
  match file with
  | Some image when wanted -> Some (fitting recipe [ shape; [ height; width ] ] image)
  | Some _ -> refuse (Printf.sprintf "the recipe has no %S, but --%s is given" key key)
  | None when wanted -> cannot_check (Printf.sprintf "the recipe has %S: give that plane as --%s FILE.npy" key key)
  | None -> None

(* Of two values the larger is inside, and otherwise all above 0. *)
let region_mask (image : Npy.t) =
  let seen = ref [] in
  for pixel = 0 to image.pixels - 1 do
    if List.length !seen < 3 && not (List.mem (image.at pixel) !seen) then seen := image.at pixel :: !seen
  done;
  let least = match !seen with [ a; b ] -> Z.max a b | _ -> Zpos XH in
  fun p -> Z.leb least (image.value p)

let has_gate recipe key =
  match optional key recipe with
  | None | Some (`Bool false) -> false
  | Some (`Bool true) -> true
  | Some (`Int channel) when channel >= 1 -> true
  | Some _ -> invalid key

let stains planes ~recipe ~derived ~shape key file =
  let level = key ^ "_threshold" and margin = key ^ "_margin" in
  let given name absent = Option.value (optional name recipe) ~default:absent in
  if not (has_gate recipe key) then begin
    if given level (`String "otsu") <> `String "otsu" then invalid level;
    if squared_radius margin (given margin (`Int 0)) <> N0 then invalid margin
  end;
  let stain (image : Npy.t) =
    { stain_grey = image.value;
      stain_threshold = threshold planes level (given level (`String "otsu")) ~found:(fun () -> member level derived);
      margin = squared_radius margin (given margin (`Int 0)) }
  in
  List.map stain (Option.to_list (companion recipe key ~wanted:(has_gate recipe key) ~shape file))

(* How many markers the certificate says that it has, if it lists its sources. *)
let declared_markers head recipe =
  let sources = Option.fold ~none:[] ~some:listed (optional "sources" head) in
  let gates = List.filter (fun key -> optional key recipe = Some (`Bool true)) [ "within"; "outside" ] in
  match List.length (List.filter (fun source -> word "role" source = "data") sources) - List.length gates with
  | 1 -> Some (Option.fold ~none:1 ~some:(fun channels -> List.length (listed channels)) (optional "channel" recipe))
  | images -> if sources = [] then None else Some images

let marker planes ~recipe ~derived ~shape ~is_barcode i image =
  let count = List.length planes.marker_planes in
  let own = for_marker recipe ~count i in
  let bound key = size_bound key (own key ~absent:(`Int 0)) in
  let least = bound "punctum_min_size" and most = match bound "punctum_max_size" with 0 -> max_int | most -> most in
  if least > most then invalid "punctum_min_size";
  let asked = own "threshold" ~absent:(`String "otsu") in
  let found () = for_marker derived ~count i "thresholds" ~absent:`Null in
  let threshold = if is_barcode && count = 1 then whole Z0 else threshold planes "threshold" asked ~found in
  if is_barcode && count > 1 && Z.leb threshold.qnum Z0 then invalid "threshold";
  { grey = (fitting recipe [ shape ] image).value; threshold; least_size = number least; most_size = number most;
    grow = squared_radius "grow" (own "grow" ~absent:(`Int 0)) }

(* The keys whose work the proof takes as given. *)
let before_the_proof planes ~version ~is_barcode recipe =
  let is_found key = List.exists is_automatic (listed (Option.value (optional key recipe) ~default:(`String "otsu"))) in
  let used =
    (if is_barcode && List.length planes.marker_planes = 1 then [] else [ "threshold" ])
    @ List.map (fun gate -> gate ^ "_threshold") (List.filter (has_gate recipe) [ "within"; "outside" ])
  in
  List.filter (fun key -> List.mem (reach ~version key) [ Chooses; Filters ]) (List.map fst (members recipe))
  @ List.filter (flag recipe) [ "region" ]
  @ List.filter is_found used

let has_filters ~version recipe =
  let acts = List.exists (fun size -> size <> `Int 0 && size <> `Float 0.) in
  List.exists (fun (key, value) -> reach ~version key = Filters && acts (listed value)) (members recipe)

(* The rules of recipe.md that tie one key to another. *)
let require_consistent recipe ~is_barcode markers =
  let has key = optional key recipe <> None in
  let exceeds more less = match (more, less) with Some a, Some b -> not (qle_bool a b) | _ -> false in
  let value key = Option.map (exact key) (optional key recipe) in
  List.iter (fun (key, is_wrong) -> if is_wrong then invalid key)
    [ ("transpose", flag recipe "transpose");
      ("barcode", flag recipe "barcode" <> is_barcode);
      ("min_size", exceeds (value "min_size") (value "max_size"));
      ("prominence", has "prominence" && ((not is_barcode) || exceeds (Some (whole Z0)) (value "prominence")));
      ("max_degree", has "max_degree" && not is_barcode);
      ("stop_at", has "stop_at" && not is_barcode);
      ("exclude_border", is_barcode && flag recipe "exclude_border");
      ("grow", is_barcode && List.exists (fun marker -> marker.grow <> N0) markers) ]

let experiment planes ~head ~version ~shape ~is_barcode =
  let recipe = section "recipe" head and derived = section "derived" head in
  List.iter (fun (key, _) -> ignore (reach ~version key)) (members recipe);
  if flag recipe "distance" then not_covered "distance" "the levels of \"distance\" are not covered";
  if List.fold_left ( * ) 1 shape > most_pixels then
    not_covered "size" "the markers have too many pixels for the proved checker";
  let count = List.length planes.marker_planes in
  (match declared_markers head recipe with
  | Some declared when declared <> count ->
      refuse (Printf.sprintf "the certificate's number of markers is %d, and you gave %d" declared count)
  | _ -> ());
  let markers = List.mapi (marker planes ~recipe ~derived ~shape ~is_barcode) planes.marker_planes in
  require_consistent recipe ~is_barcode markers;
  let region = companion recipe "region" ~wanted:(flag recipe "region") ~shape planes.region_plane in
  { size_of = image_size shape; markers;
    linked_by = (if optional "connectivity" recipe = Some (`String "face") then Face else Full);
    invert = flag recipe "invert";
    exclude_edges = flag recipe "exclude_edges";
    exclude_border = flag recipe "exclude_border";
    fill_holes = flag recipe "fill_holes";
    drawn = Option.fold ~none:(fun _ -> true) ~some:region_mask region;
    within = stains planes ~recipe ~derived ~shape "within" planes.within_plane;
    outside = stains planes ~recipe ~derived ~shape "outside" planes.outside_plane }
