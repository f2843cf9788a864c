(* What an object in a mask is. The theorems about counts rest on this file, and it runs nothing. *)
From Coq Require Import List NArith.
Import ListNotations.
Local Open Scope N_scope.

Record point := At { z_of : N; y_of : N; x_of : N }.

Inductive image_size := Flat (height width : N) | Stack (depth height width : N).

Definition in_image (size : image_size) (p : point) : Prop :=
  match size with
  | Flat height width => z_of p = 0 /\ y_of p < height /\ x_of p < width
  | Stack depth height width => z_of p < depth /\ y_of p < height /\ x_of p < width
  end.

Inductive connectivity := Full | Face.
Inductive raster := Plane (rows : list (list bool)) | Volume (planes : list (list (list bool))).
Record mask := Mask { mask_connectivity : connectivity; mask_raster : raster }.

Definition slices (m : mask) : list (list (list bool)) :=
  match mask_raster m with Plane rows => [rows] | Volume planes => planes end.

(* Whatever is outside the mask is background. *)
Definition foreground (m : mask) (p : point) : Prop :=
  let slice := nth (N.to_nat (z_of p)) (slices m) [] in
  let row := nth (N.to_nat (y_of p)) slice [] in
  nth (N.to_nat (x_of p)) row false = true.

Definition gap (a b : N) : N := N.max a b - N.min a b.

(* Besides itself, a pixel has 8 neighbours (26 in a volume) under Full, and 4 (6) under Face. *)
Definition neighbours (c : connectivity) (p q : point) : Prop :=
  let dz := gap (z_of p) (z_of q) in
  let dy := gap (y_of p) (y_of q) in
  let dx := gap (x_of p) (x_of q) in
  match c with
  | Full => dz <= 1 /\ dy <= 1 /\ dx <= 1
  | Face => dz + dy + dx <= 1
  end.

Definition sized (least most : N) (object : list point) : bool :=
  let size := N.of_nat (length object) in andb (least <=? size) (size <=? most).

(* The objects of any set of pixels, such as the foreground of a mask. *)
Section Objects.
Variables (c : connectivity) (inside : point -> Prop).

(* One can walk from p to the other pixel, from neighbour to neighbour, without leaving the set. *)
Inductive connected (p : point) : point -> Prop :=
  | stay : inside p -> connected p p
  | walk q r : connected p q -> neighbours c q r -> inside r -> connected p r.

(* An object is all that is connected to some pixel of the set. *)
Definition is_object (object : list point) : Prop :=
  exists p, inside p /\ forall q, In q object <-> connected p q.

(* A list of objects in which each pixel of the set stands exactly once. *)
Definition all_objects (objects : list (list point)) : Prop :=
  Forall is_object objects /\
  NoDup (concat objects) /\
  forall p, inside p -> In p (concat objects).

Definition number_of_objects (n : nat) : Prop :=
  exists objects, all_objects objects /\ length objects = n.

Definition number_of_sized_objects (least most : N) (n : nat) : Prop :=
  exists objects, all_objects objects /\ length (filter (sized least most) objects) = n.

End Objects.
