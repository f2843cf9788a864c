(* The cells that Cubical.v lists are those of section 5.3 of the specification, in its order. *)
From Coq Require Import ssreflect Arith Bool List NArith Lia.
From Homcert Require Import Sparse Checker Pixels Points PointFacts Cubical.
Import ListNotations.
Local Open Scope N_scope.
Local Arguments N.mul : simpl never.
Local Arguments N.add : simpl never.

(* The cell c is at most so far beyond the least corner of the pixel p. *)
Definition in_box (extent p c : point) : Prop :=
  2 * z_of p <= z_of c <= 2 * z_of p + z_of extent /\
  2 * y_of p <= y_of c <= 2 * y_of p + y_of extent /\
  2 * x_of p <= x_of c <= 2 * x_of p + x_of extent.

Definition thickness (m : mask) : N := match mask_raster m with Plane _ => 0 | Volume _ => 1 end.

Definition is_vertex_of (p c : point) : Prop :=
  2 * z_of p <= z_of c + 1 /\ z_of c <= 2 * z_of p + 1 /\
  2 * y_of p <= y_of c + 1 /\ y_of c <= 2 * y_of p + 1 /\
  2 * x_of p <= x_of c + 1 /\ x_of c <= 2 * x_of p + 1.

Definition is_cell (m : mask) (c : point) : Prop :=
  match mask_connectivity m with
  | Full => exists p, foreground m p /\ in_box (At (2 * thickness m) 2 2) p c
  | Face => forall p, is_vertex_of p c -> foreground m p
  end.

Lemma thickness_cases m : thickness m = 1 \/ thickness m = 0 /\ forall p, foreground m p -> z_of p = 0.
Proof.
rewrite /thickness /foreground /slices; case: (mask_raster m) => rows; [right | by left].
split=> // p; case z: (N.to_nat (z_of p)) => [|above]; first lia.
by case: above {z}; case: (N.to_nat (y_of p)); case: (N.to_nat (x_of p)).
Qed.

Variant parity_spec : N -> bool -> N -> Prop :=
  | EvenCoordinate half : parity_spec (2 * half) false half
  | OddCoordinate half : parity_spec (2 * half + 1) true half.

Lemma parityP i : parity_spec i (N.odd i) (N.div2 i).
Proof. by rewrite {1}(N.div2_odd i); case: (N.odd i); rewrite /= ?N.add_0_r; constructor. Qed.

Lemma odd_double i : N.odd (2 * i) = false.
Proof. by case: i. Qed.

Lemma doubledE p : doubled p = At (2 * z_of p) (2 * y_of p) (2 * x_of p).
Proof. by []. Qed.

Definition lists_boxes (m : mask) (extent : point) (l : list point) : Prop :=
  ascending l /\ forall c, In c l <-> exists p, foreground m p /\ in_box extent p c.

Lemma corners_boxes m : lists_boxes m (At 0 0 0) (image_of doubled (pixels m)).
Proof.
rewrite image_of_map; split=> [|c].
  by apply: ascending_map (ascending_pixels m) => p q; rewrite !doubledE /before /=; lia.
rewrite in_map_iff; split=> -[p]; rewrite in_pixels || move=> [on box].
- by case=> <- on; exists p; split; rewrite // doubledE /in_box /=; lia.
- exists p; rewrite in_pixels doubledE; split=> //.
  by case: c box => z y x; rewrite /in_box /= => ?; f_equal; lia.
Qed.

Lemma spread_boxes m a extent l :
  lists_boxes m extent l -> lists_boxes m (move N.succ a extent) (spread a l).
Proof.
case=> sorted members; rewrite /spread image_of_map.
have [u [-> [union sorted_union]]] := union_after_spec l (map (move N.succ a) l) [].
split=> [|c].
  apply: sorted_union => //; apply: ascending_map sorted => -[z y x] [z' y' x'].
  by case: (a); rewrite /before /=; lia.
rewrite /= union in_map_iff; case: extent members => ez ey ex members; split.
- case=> [/members [p [on box]]|[[z y x] [<- /members [p [on box]]]]]; exists p; split=> //;
    by move: box; case: (a); rewrite /in_box /=; lia.
- case=> p [on]; case: c => z y x box.
  have [same|further] := N.le_gt_cases (coordinate a (At z y x)) (2 * coordinate a p).
    by left; apply/members; exists p; split=> //; move: box same; case: (a); rewrite /in_box /=; lia.
  right; exists (move N.pred a (At z y x)); split; first by case: (a) further => /= ?; f_equal; lia.
  by apply/members; exists p; split=> //; move: box further; case: (a); rewrite /in_box /=; lia.
Qed.

Lemma in_ends i j : In j (ends i) <-> 2 * j <= i + 1 /\ i <= 2 * j + 1.
Proof. by rewrite /ends; case: parityP => half /=; lia. Qed.

Lemma in_pixels_by along p c : In p (pixels_by along c) <->
  In (z_of p) (along (z_of c)) /\ In (y_of p) (along (y_of c)) /\ In (x_of p) (along (x_of c)).
Proof.
rewrite in_flat_map; split; first by case=> z [? /in_flat_map [y [? /in_map_iff [x [<- ?]]]]].
by case: p => z y x [? [? ?]]; exists z; rewrite in_flat_map; split=> //; exists y; split=> //; apply: in_map.
Qed.

Lemma in_vertex_pixels p c : In p (vertex_pixels c) <-> is_vertex_of p c.
Proof. by rewrite in_pixels_by !in_ends /is_vertex_of; tauto. Qed.

(* Under Face, a cell lies just beyond its least vertex. *)
Lemma least_vertex m c : (forall p, is_vertex_of p c -> foreground m p) ->
  exists p, foreground m p /\ in_box (At (thickness m) 1 1) p c.
Proof.
case: c => z y x; case: (parityP y) => y'; case: (parityP x) => x'; case: (parityP z) => z' on.
all: exists (At z' y' x'); split; first by apply: on; rewrite /is_vertex_of /=; lia.
all: rewrite /in_box /=; case: (thickness_cases m) => [|[? flat]]; try lia.
all: suff: z' + 1 = 0 by lia.
all: by apply: (flat (At _ y' x')); apply: on; rewrite /is_vertex_of /=; lia.
Qed.

Lemma all_cells_spec m : ascending (all_cells m) /\ forall c, In c (all_cells m) <-> is_cell m c.
Proof.
rewrite /all_cells /is_cell; have corners := corners_boxes m; case: (mask_connectivity m).
  rewrite -/(lists_boxes _ _ _) /axes /thickness; case: (mask_raster m) => _ /=.
    by move: corners => /(spread_boxes _ AlongX) /(spread_boxes _ AlongX)
                        /(spread_boxes _ AlongY) /(spread_boxes _ AlongY).
  by move: corners => /(spread_boxes _ AlongX) /(spread_boxes _ AlongX) /(spread_boxes _ AlongY)
                      /(spread_boxes _ AlongY) /(spread_boxes _ AlongZ) /(spread_boxes _ AlongZ).
rewrite those_filter; set candidates := fold_right _ _ _.
have [sorted members] : lists_boxes m (At (thickness m) 1 1) candidates.
  move: corners => /(spread_boxes _ AlongX) /(spread_boxes _ AlongY).
  by rewrite /candidates /axes /thickness; case: (mask_raster m) => // _ /(spread_boxes _ AlongZ).
split=> [|c]; first exact: ascending_filter.
rewrite filter_In forallb_forall members; split=> [[_ on] p /in_vertex_pixels /on|on].
  by rewrite member_set_of in_pixels.
by split=> [|p /in_vertex_pixels /on]; [apply: least_vertex | rewrite member_set_of in_pixels].
Qed.

(* The cells of degree k. The number of a cell is its place in this list. *)
Definition listed (m : mask) (k : nat) : list point := level_cells (level_of (all_cells m) k).

Theorem cubical_numbering m k : exists group : bool -> list point,
  listed m k = group false ++ group true /\
  forall odd, ascending (group odd) /\
              forall c, In c (group odd) <-> is_cell m c /\ degree_of c = k /\ N.odd (x_of c) = odd.
Proof.
exists (fun odd => filter (fun c => eqb (N.odd (x_of c)) odd && (degree_of c =? k)%nat) (all_cells m)).
split=> [|odd].
  by rewrite /listed /= tail_rev !push_those_filter app_nil_r rev_app_distr !rev_involutive.
have [sorted members] := all_cells_spec m; split=> [|c]; first exact: ascending_filter.
by rewrite filter_In members andb_true_iff eqb_true_iff Nat.eqb_eq; tauto.
Qed.

Lemma in_listed m k c : In c (listed m k) <-> is_cell m c /\ degree_of c = k.
Proof.
have [group [-> spec]] := cubical_numbering m k.
by rewrite in_app_iff !(proj2 (spec _)); case: (N.odd _); tauto.
Qed.

Lemma NoDup_listed m k : NoDup (listed m k).
Proof.
have [group [-> spec]] := cubical_numbering m k.
apply/NoDup_append; split; last split; try exact/ascending_NoDup/(proj1 (spec _)).
by move=> c; rewrite !(proj2 (spec _)) => -[_ [_ ->]] [_ [_]].
Qed.

Lemma number_in_listed m k i default : (i < length (listed m k))%nat ->
  number_in (level_of (all_cells m) k) (nth i (listed m k) default) = N.of_nat i.
Proof. exact/place_of_nth/NoDup_listed. Qed.

Lemma in_faces_of face c : In face (faces_of c) ->
  exists a, N.odd (coordinate a c) = true /\ (face = move N.pred a c \/ face = move N.succ a c).
Proof. by case/in_flat_map => a [/filter_In [_ odd] /= ?]; exists a; intuition. Qed.

(* The complex is closed under faces. *)
Lemma face_is_cell m c face : is_cell m c -> In face (faces_of c) -> is_cell m face /\ degree_of c = S (degree_of face).
Proof.
move=> cell /in_faces_of [a [odd which]]; case: c => z y x in cell odd which *.
split.
- move: odd cell; rewrite /is_cell; case E: _ _ _ / (parityP (coordinate a (At z y x))) => [//|half] _.
  case: (mask_connectivity m) => [[p [on box]]|on p vertex];
    [exists p; split=> //; move: box | apply: on; move: vertex].
  all: by case: which => ->; case: (a) E; rewrite /in_box /is_vertex_of /=; lia.
- have even i : N.odd i = true -> N.odd (N.pred i) = false /\ N.odd (N.succ i) = false.
    by case: i => // -[].
  rewrite /degree_of /intervals; have [down up] := even _ odd.
  by case: which => ->; case: a odd down up => /= -> down up; rewrite ?down ?up;
     do 2 case: (N.odd _) => /=; lia.
Qed.

Lemma faces_listed m k c face : In c (listed m (S k)) -> In face (faces_of c) -> In face (listed m k).
Proof. by rewrite !in_listed => -[cell degree] /(face_is_cell m _ _ cell) [? ?]; split=> //; lia. Qed.

Lemma degree_at_most m c : is_cell m c -> (degree_of c <= length (axes m))%nat.
Proof.
move=> cell; have flat : thickness m = 0 -> z_of c = 0.
  move=> thin; case: (thickness_cases m) => [|[_ flat]]; first lia.
  by move: cell; rewrite /is_cell; case: (mask_connectivity m) => [|/least_vertex] [p [/flat ?]];
     rewrite /in_box /=; lia.
move: flat; rewrite /thickness /axes /degree_of /intervals /=.
case: (mask_raster m) => _ => [-> //|_]; last case: (N.odd (z_of c)).
all: by case: (N.odd (y_of c)); case: (N.odd (x_of c)) => /=; lia.
Qed.

Lemma cubical_cells_in m k : cells_in (cubical m) k = N.of_nat (length (listed m k)).
Proof.
rewrite /cells_in /cubical /levels; cbn [cells complex_of_levels]; rewrite map_map.
set count := fun _ => _; have [past|inside] := le_lt_dec (S (length (axes m))) k.
- rewrite nth_overflow ?map_length ?seq_length //.
  case: (listed m k) (in_listed m k) => // c l /(_ c) [[|/degree_at_most]]; [by left | lia].
- by rewrite (nth_indep _ _ (count O)) ?map_length ?seq_length // map_nth seq_nth // -tally_length.
Qed.

Lemma cubical_boundary m k : (k < length (axes m))%nat ->
  nth k (boundary (cubical m)) [] = incidences (level_of (all_cells m) k) (level_of (all_cells m) (S k)).
Proof.
rewrite /cubical /levels; move: (level_of (all_cells m)) => level; rewrite /axes.
by case: (mask_raster m) => _; case: k => [|[|[|k]]] //=; lia.
Qed.
