(* What a synapse is, from grey pixels: "The mask" and "Gates" in the specification's recipe.md.
   It rests on Pixels.v alone, and runs nothing. Z is the whole numbers, and Q the fractions. *)
From Coq Require Import List NArith QArith.
From Homcert Require Import Pixels.
Local Open Scope N_scope.

(* A radius is given by its square. *)
Record marker := Marker { grey : point -> Z; threshold : Q; least_size : N; most_size : N; grow : N }.
Record stain := Stain { stain_grey : point -> Z; stain_threshold : Q; margin : N }.

Record experiment := Experiment {
  size_of : image_size;
  linked_by : connectivity;
  markers : list marker;
  invert : bool;
  exclude_edges : bool;
  exclude_border : bool;
  fill_holes : bool;
  drawn : point -> bool;  (* the region's mask, or true everywhere *)
  within : list stain;
  outside : list stain }.

Definition at_least (T : Q) (value : Z) : Prop := (T <= inject_Z value)%Q.

Definition squared_distance (p q : point) : N :=
  gap (z_of p) (z_of q) ^ 2 + gap (y_of p) (y_of q) ^ 2 + gap (x_of p) (x_of q) ^ 2.

Definition first_or_last (length i : N) : Prop := i = 0 \/ i + 1 = length.

Definition on_edge (size : image_size) (p : point) : Prop :=
  match size with
  | Flat height width => first_or_last height (y_of p) \/ first_or_last width (x_of p)
  | Stack depth height width =>
      first_or_last depth (z_of p) \/ first_or_last height (y_of p) \/ first_or_last width (x_of p)
  end.

Definition other (c : connectivity) : connectivity := match c with Full => Face | Face => Full end.

Section Synapses.
Variable e : experiment.
Local Notation is_pixel := (in_image (size_of e)).

Definition widened (squared_radius : N) (set : point -> Prop) (p : point) : Prop :=
  is_pixel p /\ exists q, set q /\ squared_distance p q <= squared_radius.

Definition selects (s : stain) : point -> Prop :=
  widened (margin s) (fun q => is_pixel q /\ at_least (stain_threshold s) (stain_grey s q)).

Definition in_region (p : point) : Prop :=
  is_pixel p /\ drawn e p = true /\
  (forall s, In s (within e) -> selects s p) /\ (forall s, In s (outside e) -> ~ selects s p).

Definition passes (m : marker) (p : point) : Prop :=
  is_pixel p /\ if invert e then ~ at_least (threshold m) (grey m p) else at_least (threshold m) (grey m p).

(* A punctum is an object of the pixels that pass. These are the rules that it must meet. *)
Definition is_kept (m : marker) (punctum : list point) : Prop :=
  sized (least_size m) (most_size m) punctum = true /\
  (exclude_edges e = true -> forall p, In p punctum -> ~ on_edge (size_of e) p) /\
  (exclude_border e = true -> forall p, In p punctum -> forall q, neighbours Face p q -> is_pixel q -> in_region q).

Definition in_punctum (m : marker) (p : point) : Prop :=
  exists punctum, is_object (linked_by e) (passes m) punctum /\ NoDup punctum /\ is_kept m punctum /\ In p punctum.

(* From a hole there is no way to the edge of the image but through a punctum. *)
Definition in_hole (m : marker) (p : point) : Prop :=
  let free q := is_pixel q /\ ~ in_punctum m q in
  free p /\ forall q, connected (other (linked_by e)) free p q -> ~ on_edge (size_of e) q.

Definition marked (m : marker) : point -> Prop :=
  widened (grow m) (fun q => in_punctum m q \/ fill_holes e = true /\ in_hole m q).

Definition in_overlap (p : point) : Prop := in_region p /\ forall m, In m (markers e) -> marked m p.

(* A synapse is an object of the overlap, with from `least` to `most` pixels. *)
Definition number_of_synapses (least most : N) (n : nat) : Prop :=
  number_of_sized_objects (linked_by e) in_overlap least most n.

End Synapses.
