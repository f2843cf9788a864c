(* The objects of a set of pixels by flood fill, and their count after a size filter (section 7). *)
From Coq Require Import Bool List NArith.
From Homcert Require Import Sparse Pixels Points.
Import ListNotations.
Local Open Scope N_scope.

Definition line (a : axis) (p : point) : list point := [move N.pred a p; p; move N.succ a p].

Definition around (c : connectivity) (p : point) : list point :=
  match c with
  | Full => flat_map (line AlongX) (flat_map (line AlongY) (line AlongZ p))
  | Face => line AlongZ p ++ line AlongY p ++ line AlongX p
  end.

Definition reach (state : table bool * list point) (p : point) : table bool * list point :=
  let (unseen, frontier) := state in
  if member unseen p then (assign false unseen p false, p :: frontier) else state.

(* Each turn moves a pixel from the frontier to the object, so the list of all pixels is enough fuel. *)
Fixpoint flood (c : connectivity) (fuel : list point) (state : table bool * list point)
    (object : list point) : table bool * list point :=
  match fuel, state with
  | _ :: fuel, (unseen, p :: frontier) =>
      flood c fuel (fold_left reach (around c p) (unseen, frontier)) (p :: object)
  | _, (unseen, _) => (unseen, object)
  end.

Definition label_from (c : connectivity) (fuel : list point) (state : table bool * list (list point))
    (p : point) : table bool * list (list point) :=
  let (unseen, found) := state in
  if member unseen p
  then let (unseen, object) := flood c fuel (reach (unseen, []) p) [] in (unseen, object :: found)
  else state.

Definition labelled (c : connectivity) (on : list point) : list (list point) :=
  snd (fold_left (label_from c on) on (set_of on, [])).

Definition has_size (least most : N) (object : list point) : bool :=
  let size := tally object in (least <=? size) && (size <=? most).

(* With no max_size in the recipe, most is 2^64 - 1. *)
Definition count_sized (m : mask) (least most : N) : N :=
  tally (push_those (has_size least most) (labelled (mask_connectivity m) (pixels m)) []).
