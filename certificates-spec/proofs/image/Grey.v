(* What a grey image, its mask at a threshold and its peaks are. The theorems about the bars of
   degree 0 rest on this file and Pixels.v. It runs nothing. Q is the fractions. *)
From Coq Require Import Bool List NArith QArith.
From Homcert Require Import Pixels.

Inductive order := Descending | Ascending.  (* bright pixels enter first, or dark ones *)

(* Each pixel names one of the levels by its rank. With a rank past the last, it never enters. *)
Record grey_image := GreyImage {
  grey_size : image_size;
  grey_connectivity : connectivity;
  grey_order : order;
  grey_levels : list Q;
  rank_of : point -> N }.

Definition is_in (o : order) (threshold value : Q) : bool :=
  match o with Descending => Qle_bool threshold value | Ascending => negb (Qle_bool threshold value) end.

Definition height (o : order) (value : Q) : Q := match o with Descending => value | Ascending => - value end.

Section Grey.
Variable g : grey_image.

Definition is_level (rank : N) : bool := (rank <? N.of_nat (length (grey_levels g)))%N.
Definition level_at (rank : N) : Q := nth (N.to_nat rank) (grey_levels g) 0.

Definition enters (p : point) : Prop := in_image (grey_size g) p /\ is_level (rank_of g p) = true.
Definition value_at (p : point) : Q := level_at (rank_of g p).

Definition in_mask (threshold : Q) (p : point) : Prop :=
  enters p /\ is_in (grey_order g) threshold (value_at p) = true.

(* A bar is the ranks of its birth and its death. *)
Definition alive (threshold : Q) (bar : N * N) : bool :=
  let passed rank := is_level rank && is_in (grey_order g) threshold (level_at rank) in
  passed (fst bar) && negb (passed (snd bar)).

Local Notation height_at p := (height (grey_order g) (value_at p)).

(* Where one can walk from the top without going down by as much as the prominence. *)
Definition on_hill (prominence : Q) (top : point) : point -> Prop :=
  let high q := height_at top <= height_at q \/ height_at top - height_at q < prominence in
  connected (grey_connectivity g) (fun q => enters q /\ high q) top.

Definition is_summit (prominence : Q) (p : point) : Prop :=
  enters p /\ forall q, on_hill prominence p q -> height_at q <= height_at p.

(* Summits on one hill are equally high, and are one peak. *)
Definition number_of_peaks (prominence : Q) (n : nat) : Prop :=
  exists tops, length tops = n /\ NoDup tops /\ Forall (is_summit prominence) tops /\
    forall p, is_summit prominence p -> exists! top, In top tops /\ on_hill prominence top p.

End Grey.
