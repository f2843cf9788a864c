(* From a grey image to its filtered cubical complex (section 11.2 of the specification), and to the
   pairs of the sweep (section 11.5). A cell is the point of its doubled coordinates, as in Cubical.v. *)
From Coq Require Import Bool List NArith.
From Homcert Require Import Sparse Pixels Points Frame Cubical Grey Cancel.
Import ListNotations.
Local Open Scope N_scope.

Definition sides_of (i : N) : list N := if N.odd i then [N.div2 i] else [N.pred (N.div2 i); N.div2 i].

(* Under Full, the pixels that contain a cell. *)
Definition pixels_around : point -> list point := pixels_by sides_of.

Section Grid.
Variable g : grey_image.

Definition never : N := tally (grey_levels g).

Definition mask_of (test : point -> bool) : mask := mask_where (grey_size g) (grey_connectivity g) test.
Definition mask_up_to (t : N) : mask := mask_of (fun p => rank_of g p <=? t).

(* `last` is `never`, which takes long to count. *)
Definition rank_below (last : N) (c : point) : N :=
  let rank p := if is_inside (grey_size g) p then N.min last (rank_of g p) else last in
  match grey_connectivity g with
  | Full => fold_right (fun p => N.min (rank p)) last (pixels_around c)
  | Face => fold_right (fun p => N.max (rank p)) 0 (vertex_pixels c)
  end.

Definition cell_rank : point -> N := rank_below never.

Definition grid_in_lines : list point := all_cells (mask_of (fun _ => true)).

Definition even_first (cells : list point) : list point :=
  rev_append (push_those (fun c => N.even (x_of c)) cells []) (those (fun c => N.odd (x_of c)) cells).

(* Within each degree this is the order of section 5.3. *)
Definition grid_cells : list point := even_first grid_in_lines.

End Grid.

(* The cell with number i has the name `key i`. *)
Definition first_stage (cells : list point) (place : table N) : stage :=
  let names c := map (fun face => key (look_up 0 place face)) (faces_of c) in
  Stage (image_of key (below (tally cells))) (fetch [] (numbered [] (image_of names cells))) [].

Definition swept_pairs (rank : positive -> N) (in_lines : list point) (place : table N) : named_pairs :=
  snd (fold_left (fun '(unpaired, field) c =>
    let name := key (look_up 0 place c) in
    match unpaired with
    | Some before =>
        if (0 <? x_of c) && (rank before =? rank name)
        then (None, (if N.odd (x_of c) then (before, name) else (name, before)) :: field)
        else (Some name, field)
    | None => (Some name, field)
    end) in_lines (None, [])).
