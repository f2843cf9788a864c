(* The cells of the grid up to a rank are the complex of the pixels up to that rank. *)
From Coq Require Import ssreflect Bool List NArith Lia Btauto.
From Homcert Require Import Pixels Points PointFacts Frame FrameFacts Cubical CubicalCells Grey Grid.
Import ListNotations.
Local Open Scope N_scope.
Local Arguments N.mul : simpl never.
Local Arguments N.add : simpl never.

Lemma in_sides_of i j : In j (sides_of i) <-> 2 * j <= i <= 2 * j + 2.
Proof. by rewrite /sides_of; case: parityP => half /=; lia. Qed.

Lemma in_pixels_around p c : In p (pixels_around c) <-> in_box (At 2 2 2) p c.
Proof. by rewrite in_pixels_by !in_sides_of. Qed.

(* Each face of a face is met an even number of times. *)
Lemma faces_of_faces (test : point -> bool) c :
  fold_right (fun e => xorb (test e)) false (flat_map faces_of (faces_of c)) = false.
Proof.
have even i : N.odd i = true -> N.odd (N.pred i) = false /\ N.odd (N.succ i) = false by case: i => // -[].
case: c => z y x; rewrite [faces_of _]/faces_of /intervals /=.
case Z: (N.odd z); case Y: (N.odd y); case X: (N.odd x).
all: (try have [X' X''] := even x X); (try have [Y' Y''] := even y Y); try have [Z' Z''] := even z Z.
all: by rewrite /= /faces_of /intervals /= ?X ?X' ?X'' ?Y ?Y' ?Y'' ?Z ?Z' ?Z'' /=; btauto.
Qed.

Section Grid.
Variable g : grey_image.
Local Notation whole := (mask_of g (fun _ => true)).

Lemma in_grid_cells c : In c (grid_cells g) <-> is_cell whole c.
Proof.
rewrite -(proj2 (all_cells_spec _)) /grid_cells /even_first rev_append_rev push_those_filter those_filter.
by rewrite app_nil_r rev_involutive in_app_iff !filter_In -N.negb_odd; case: N.odd => /=; intuition.
Qed.

Lemma NoDup_grid_cells : NoDup (grid_cells g).
Proof.
have /ascending_NoDup distinct := proj1 (all_cells_spec whole).
rewrite /grid_cells /even_first rev_append_rev push_those_filter those_filter app_nil_r rev_involutive.
apply/NoDup_append; do 2 (split; first exact: NoDup_filter).
by move=> c; rewrite !filter_In -N.negb_odd; case: N.odd => /=; intuition.
Qed.

Lemma cell_of_more test more c : (forall p, test p = true -> more p = true) ->
  is_cell (mask_of g test) c -> is_cell (mask_of g more) c.
Proof.
move=> implied; have wider p : foreground (mask_of g test) p -> foreground (mask_of g more) p.
  by rewrite !foreground_where => -[? /implied].
have same : thickness (mask_of g test) = thickness (mask_of g more) by rewrite /mask_of; case: grey_size.
rewrite /is_cell same [mask_connectivity _]/= [mask_connectivity _]/=.
by case: (grey_connectivity g) => [[p [/wider ? ?]]|on p /on /wider //]; exists p.
Qed.

Lemma cell_rank_at_most c : cell_rank g c <= never g.
Proof.
rewrite /cell_rank /rank_below; case: grey_connectivity.
  by elim: (pixels_around c) => /=; lia.
by elim: (vertex_pixels c) => [|p l] /=; last case: is_inside; lia.
Qed.

Theorem cells_up_to t c : t < never g ->
  In c (grid_cells g) /\ cell_rank g c <= t <-> is_cell (mask_up_to g t) c.
Proof.
move=> early; rewrite in_grid_cells.
suff: is_cell whole c -> cell_rank g c <= t <-> is_cell (mask_up_to g t) c.
  have := cell_of_more (fun p => rank_of g p <=? t) (fun _ => true) c (fun _ _ => eq_refl).
  by rewrite /mask_up_to; tauto.
have entered p : (if is_inside (grey_size g) p then N.min (never g) (rank_of g p) else never g) <= t <->
                 foreground (mask_up_to g t) p.
  by rewrite foreground_where -is_inside_decides N.leb_le; case: is_inside; intuition; lia.
have same : thickness whole = thickness (mask_up_to g t) by rewrite /mask_up_to /mask_of; case: grey_size.
have flat := thickness_cases whole; have flat' := thickness_cases (mask_up_to g t).
rewrite /cell_rank /rank_below /is_cell [mask_connectivity _]/= [mask_connectivity _]/= same in flat *.
case: (grey_connectivity g) => [[q [on box]]|_].
- transitivity (exists p, foreground (mask_up_to g t) p /\ In p (pixels_around c)).
    elim: (pixels_around c) => [|p l IH] /=; first by split=> [|[? []]] //; lia.
    rewrite N.min_le_iff entered IH; split=> [[?|[r ?]]|[r [? [->|?]]]]; eauto; exists r; tauto.
  split=> -[p [on' box']]; exists p; split=> //; move: box box'; rewrite in_pixels_around /in_box /=.
  + by case: flat => [|[? /(_ q on)]]; case: flat' => [|[? /(_ p on')]]; lia.
  + by case: flat => [|[]]; lia.
- transitivity (forall p, In p (vertex_pixels c) -> foreground (mask_up_to g t) p).
    rewrite -Forall_forall; elim: (vertex_pixels c) => [|p l IH] /=; first by split=> //; lia.
    by rewrite N.max_lub_iff entered IH Forall_cons_iff.
  by split=> on p /in_vertex_pixels /on.
Qed.

Lemma face_in_grid c face : In c (grid_cells g) -> In face (faces_of c) ->
  In face (grid_cells g) /\ degree_of c = S (degree_of face) /\ cell_rank g face <= cell_rank g c.
Proof.
move=> listed side; have /in_grid_cells /(face_is_cell _ _ face) [//|/in_grid_cells ? ?] := listed.
do 2 split=> //; have [early|] := N.lt_ge_cases (cell_rank g c) (never g); last by have := cell_rank_at_most face; lia.
have /(cells_up_to _ _ early) /(face_is_cell _ _ face) := conj listed (N.le_refl (cell_rank g c)).
by case=> // /(cells_up_to _ _ early) [].
Qed.

End Grid.
