(* Widens a set of pixels by a radius. The squared distance to the set is found one axis at a time,
   so the time grows with the radius and not with its square. *)
From Coq Require Import List NArith.
From Homcert Require Import Sparse Pixels Points Frame.
Local Open Scope N_scope.

Section Widening.
Variables (size : image_size) (squared_radius : N).

Definition too_far : N := N.succ squared_radius.

Definition nearest_along (a : axis) (offsets : list N) (distance : point -> N) (p : point) : N :=
  fold_left (fun best k =>
    let nearer := N.min (distance (move (N.add k) a p)) (distance (move (fun i => i - k) a p)) in
    if nearer <? best then N.min best (k * k + nearer) else best) offsets too_far.

Definition spread_along (a : axis) (distances : table N) : table N :=
  let offsets := below (N.min (N.succ (N.sqrt squared_radius)) (coordinate a (sides size))) in
  tabulate too_far (nearest_along a offsets (look_up too_far distances)) (pixels_where size (fun _ => true)).

Definition widen (on : list point) : list point :=
  if squared_radius =? 0 then on else
  let distances := spread_along AlongZ (spread_along AlongY (spread_along AlongX (tabulate too_far (fun _ => 0) on))) in
  pixels_where size (fun p => look_up too_far distances p <=? squared_radius).

End Widening.
