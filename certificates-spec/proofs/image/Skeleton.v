(* The vertices and edges of the cubical complex fall into one connected piece for each object. *)
From Coq Require Import ssreflect List NArith Lia.
From Homcert Require Import Pixels Points PointFacts Objects Cubical CubicalCells.
Import ListNotations.
Local Open Scope N_scope.
Local Arguments N.mul : simpl never.
Local Arguments N.add : simpl never.

Definition midpoint (p q : point) : point := At (z_of p + z_of q) (y_of p + y_of q) (x_of p + x_of q).

Lemma vertex_shape c : degree_of c = 0%nat <-> exists v, c = doubled v.
Proof.
split=> [|[v ->]]; rewrite ?doubledE /degree_of /intervals /= ?odd_double //.
by case: c => z y x /=; case: (parityP z) => z'; case: (parityP y) => y'; case: (parityP x) => x' // _;
   exists (At z' y' x').
Qed.

Lemma edge_along a v : let e := move N.succ a (doubled v) in
  degree_of e = 1%nat /\ faces_of e = [doubled v; doubled (move N.succ a v)].
Proof.
have odd i : N.odd (N.succ (2 * i)) = true by case: i.
have next i : N.succ (N.succ (2 * i)) = 2 * N.succ i by lia.
case: v => z y x; rewrite !doubledE /degree_of /faces_of /intervals.
by case: a; rewrite /= odd !odd_double /= N.pred_succ next.
Qed.

Lemma edge_shape e : degree_of e = 1%nat -> exists a v, e = move N.succ a (doubled v).
Proof.
case: e => z y x; rewrite /degree_of /intervals /=.
case: (parityP z) => z'; case: (parityP y) => y'; case: (parityP x) => x' // _; rewrite N.add_1_r.
- by exists AlongX, (At z' y' x').
- by exists AlongY, (At z' y' x').
- by exists AlongZ, (At z' y' x').
Qed.

Lemma face_neighbours v w : neighbours Face v w ->
  v = w \/ exists a, w = move N.succ a v \/ v = move N.succ a w.
Proof.
case: v w => [z y x] [z' y' x']; rewrite /neighbours /=.
have := gap_cases x x'; have := gap_cases y y'; have := gap_cases z z'.
do 3 (case=> [[-> ->]|[[-> [[_ ->]|->]]|?]]; last by move=> *; lia).
all: move=> // _; first [by left | right].
all: solve [exists AlongX; auto | exists AlongY; auto | exists AlongZ; auto].
Qed.

Section Mask.
Variable m : mask.

(* The vertex with the doubled coordinates of v belongs to the foreground pixel p. *)
Definition touches (p v : point) : Prop :=
  foreground m p /\
  match mask_connectivity m with Full => in_box (At (2 * thickness m) 2 2) p (doubled v) | Face => p = v end.

Lemma touches_itself p : foreground m p -> touches p p.
Proof. by split=> //; case: (mask_connectivity m); rewrite // doubledE /in_box /=; lia. Qed.

Lemma vertex_touched v : is_cell m (doubled v) <-> exists p, touches p v.
Proof.
rewrite /is_cell /touches; case: (mask_connectivity m) => //; rewrite doubledE /is_vertex_of /=.
split=> [on|[_ [/[swap] -> on]] p vertex]; first by exists v; split=> //; apply: on; lia.
by suff -> : p = v by []; destruct p, v; simpl in *; f_equal; lia.
Qed.

Lemma touching_neighbours {p q v} : touches p v -> touches q v -> neighbours (mask_connectivity m) p q.
Proof.
move=> [_ +] [_]; case: (mask_connectivity m) => [|-> ->]; last exact: neighbours_refl.
have thin : thickness m <= 1 by case: (thickness_cases m); lia.
by rewrite doubledE /in_box /neighbours /gap /= => ? ?; repeat split; lia.
Qed.

Lemma edge_touched a v : is_cell m (move N.succ a (doubled v)) ->
  exists p q, touches p v /\ touches q (move N.succ a v) /\ neighbours (mask_connectivity m) p q.
Proof.
rewrite /is_cell /touches; case: v => z y x; case: (mask_connectivity m) => [[p [on box]]|on].
- exists p, p; have := neighbours_refl Full p.
  by move: box; rewrite !doubledE; case: a; rewrite /in_box /=; repeat split=> //; lia.
- exists (At z y x), (move N.succ a (At z y x)).
  by repeat split; try apply: on; rewrite ?doubledE; case: (a); rewrite /is_vertex_of /neighbours /gap /=; lia.
Qed.

Section Cocycle.
Context {T : Type} (f : point -> T).

Definition same_at_both_ends : Prop :=
  forall e v w, In e (listed m 1) -> faces_of e = [v; w] -> f v = f w.

Hypothesis cocycle : same_at_both_ends.

Lemma across_edge v w : neighbours Face v w -> is_cell m (midpoint v w) -> f (doubled v) = f (doubled w).
Proof.
have along a u e : is_cell m e -> e = move N.succ a (doubled u) -> f (doubled u) = f (doubled (move N.succ a u)).
  move=> cell shape; have [degree faces] := edge_along a u.
  by apply: cocycle faces; apply/in_listed; split=> //; rewrite -shape.
case/face_neighbours => [-> //|[a [] ->]] /along same; [|symmetry]; apply: same;
  by rewrite doubledE /midpoint; destruct a, v, w; simpl; f_equal; lia.
Qed.

Lemma across_pixel {p v} : touches p v -> f (doubled p) = f (doubled v).
Proof.
case=> on; have := across_edge; rewrite /is_cell; case: (mask_connectivity m) => [across|_ -> //].
have thin : thickness m <= 1 by case: (thickness_cases m); lia.
case: p v on => [z y x] [z' y' x'] on; rewrite [in X in X -> _]doubledE /in_box /= => box.
rewrite (across _ (At z y x')) 1?(across (At z y x') (At z y' x')) 1?(across (At z y' x') (At z' y' x')) //.
all: by try (exists (At z y x); split=> //); rewrite /in_box /neighbours /gap /=; lia.
Qed.

Lemma across_neighbours p q : foreground m p -> foreground m q -> neighbours (mask_connectivity m) p q ->
  f (doubled p) = f (doubled q).
Proof.
move=> on on'; case kind: (mask_connectivity m) => near.
- pose v := At (N.max (z_of p) (z_of q)) (N.max (y_of p) (y_of q)) (N.max (x_of p) (x_of q)).
  have depth : thickness m = 1 \/ z_of p = 0 /\ z_of q = 0 by case: (thickness_cases m) => [|[]]; auto.
  suff [/across_pixel -> /across_pixel ->] : touches p v /\ touches q v by [].
  by move: near; rewrite /touches kind doubledE /in_box /neighbours /gap /= => -[? [? ?]];
     repeat split=> //; lia.
- apply: across_edge => //; rewrite /is_cell kind => r vertex; suff [->|->] : r = p \/ r = q by [].
  have same s t : z_of s = z_of t /\ y_of s = y_of t /\ x_of s = x_of t -> s = t.
    by case: s t => [? ? ?] [? ? ?] /= [-> [-> ->]].
  apply: (Morphisms_Prop.or_impl_morphism _ _ (same r p) _ _ (same r q)); move: vertex {on on'}.
  by case/face_neighbours: near => [->|[[] [] ->]]; destruct p, q; rewrite /is_vertex_of /=; lia.
Qed.

Lemma across_object {p q} :
  connected (mask_connectivity m) (foreground m) p q -> f (doubled p) = f (doubled q).
Proof. by elim=> // r s /connected_inside on -> near on'; apply: across_neighbours. Qed.

End Cocycle.

Variable objects : list (list point).
Hypothesis complete : all_objects (mask_connectivity m) (foreground m) objects.

(* The vertex c belongs to a pixel of object number i. *)
Definition in_piece (c : point) (i : nat) : Prop :=
  exists p v, c = doubled v /\ touches p v /\ In p (nth i objects []).

Lemma nth_is_object {p i} :
  In p (nth i objects []) -> is_object (mask_connectivity m) (foreground m) (nth i objects []).
Proof.
case: (nth_in_or_default i objects []) => [listed _|-> //].
exact: (proj1 (Forall_forall _ _) (proj1 complete)).
Qed.

Lemma vertex_in_piece c : In c (listed m 0) -> exists i, (i < length objects)%nat /\ in_piece c i.
Proof.
case/in_listed => + /vertex_shape [v shape]; rewrite shape => /vertex_touched [p touch].
have /in_concat [object [/(In_nth _ _ []) [i [inside <-]] here]] := proj2 (proj2 complete) p (proj1 touch).
by exists i; split=> //; exists p, v.
Qed.

Lemma piece_has_vertex i : (i < length objects)%nat -> exists c, In c (listed m 0) /\ in_piece c i.
Proof.
move/(nth_In _ [])/(proj1 (Forall_forall _ _) (proj1 complete))/object_inhabited.
case=> p [/touches_itself touch here]; exists (doubled p); split; last by exists p, p.
by apply/in_listed; rewrite vertex_touched vertex_shape; split; exists p.
Qed.

Lemma piece_of_neighbours {p v q w i j} : touches p v -> touches q w -> neighbours (mask_connectivity m) p q ->
  in_piece (doubled v) i -> in_piece (doubled w) j -> i = j.
Proof.
have undouble s t : doubled s = doubled t -> s = t.
  by rewrite !doubledE; case: s t => [? ? ?] [? ? ?] /= [? ? ?]; f_equal; lia.
move=> pv qw near [p' [_ [/undouble <- [p'v here]]]] [q' [_ [/undouble <- [q'w there]]]].
apply: (one_place objects q') there; first exact: (proj1 (proj2 complete)).
apply/(object_of (nth_is_object here) here).
apply: walk (touching_neighbours qw q'w) (proj1 q'w); apply: walk near (proj1 qw).
by apply: walk (touching_neighbours p'v pv) (proj1 pv); apply: stay (proj1 p'v).
Qed.

Lemma one_piece {c i j} : in_piece c i -> in_piece c j -> i = j.
Proof.
by move=> /[dup] [[p [v [-> [touch _]]]]]; apply: (piece_of_neighbours touch touch (neighbours_refl _ _)).
Qed.

Lemma edge_in_one_piece e : In e (listed m 1) ->
  exists v w, faces_of e = [v; w] /\ forall i j, in_piece v i -> in_piece w j -> i = j.
Proof.
case/in_listed => + /edge_shape [a [v shape]]; rewrite shape => /edge_touched [p [q [pv [qw near]]]].
exists (doubled v), (doubled (move N.succ a v)); split; first exact: (proj2 (edge_along a v)).
by move=> i j; apply: piece_of_neighbours pv qw near.
Qed.

Lemma piece_connected {T} (f : point -> T) c c' i :
  same_at_both_ends f -> in_piece c i -> in_piece c' i -> f c = f c'.
Proof.
move=> cocycle [p [v [-> [pv here]]]] [q [w [-> [qw there]]]].
rewrite -(across_pixel f cocycle pv) -(across_pixel f cocycle qw); apply: across_object => //.
exact/(object_of (nth_is_object here) here).
Qed.

End Mask.
