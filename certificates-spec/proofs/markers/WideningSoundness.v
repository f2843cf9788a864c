(* `widen` gives the pixels that are within the radius of the set. *)
From Coq Require Import ssreflect Bool List NArith Lia.
From Homcert Require Import Pixels Points PointFacts Frame FrameFacts Synapses Widening.
Local Open Scope N_scope.
Local Arguments N.mul : simpl never.
Local Arguments N.add : simpl never.
Local Arguments N.pow : simpl never.

Section Widening.
Variables (size : image_size) (r : N).
Local Notation distance := (look_up (too_far r)).

Definition put (a : axis) (i : N) : point -> point := move (fun _ => i) a.

Lemma nearest_at_most a offsets f p b : b <= r -> nearest_along r a offsets f p <= b <->
  exists k, In k offsets /\
    (k * k + f (put a (k + coordinate a p) p) <= b \/ k * k + f (put a (coordinate a p - k) p) <= b).
Proof.
have moved step : move step a p = put a (step (coordinate a p)) p by case: a; case: p.
move=> small; rewrite /nearest_along; elim/rev_ind: offsets => [|k offsets IH].
  by split=> [|[? []]] //=; rewrite /too_far; lia.
rewrite fold_left_app /= !moved; move: (fold_left _ _ _) IH => best IH; split.
- case: (N.le_gt_cases best b) => [/IH [j [? ?]] _|far near]; [exists j | exists k]; rewrite in_app_iff /=; auto.
  by split; auto; move: near; case: N.ltb_spec; lia.
- case=> j [/in_app_iff [earlier|[<-|[]]] near]; last by case: N.ltb_spec; lia.
  suff: best <= b by case: N.ltb_spec; lia.
  by apply/IH; exists j.
Qed.

Lemma spread_at_most a t p b : (forall q, distance t q <= r -> in_image size q) -> b <= r ->
  distance (spread_along size r a t) p <= b <->
  in_image size p /\ exists i, gap (coordinate a p) i ^ 2 + distance t (put a i p) <= b.
Proof.
move=> framed small; rewrite /spread_along look_up_tabulate.
have everywhere := pixels_where_lists size (test := fun _ => true) (fun _ => iff_refl _) p.
case: in_dec => [/everywhere [inside _]|outside]; last by rewrite /too_far; split; [lia | tauto].
rewrite nearest_at_most //; split=> [[k [_ near]]|[_ [i]]].
  split=> //; case: near; [move E: (k + _) => i | move E: (_ - k) => i] => near; exists i.
  1,2: suff: gap (coordinate a p) i ^ 2 <= k * k by lia.
  1,2: by rewrite N.pow_2_r; apply: N.mul_le_mono; rewrite /gap; lia.
rewrite N.pow_2_r; move E: (gap _ i) => k near; exists k; split; last first.
  have [->|->] : k + coordinate a p = i \/ coordinate a p - k = i by rewrite -E /gap; lia.
  1,2: by auto.
have /N.sqrt_le_square root : k * k <= r by lia.
have /framed : distance t (put a i p) <= r by lia.
by move: inside E; rewrite in_below !in_image_sides /gap; case: (a); case: (p) => /= *; lia.
Qed.

Lemma widen_lists on (set : point -> Prop) : lists on set -> (forall p, set p -> in_image size p) ->
  lists (widen size r on) (fun p => in_image size p /\ exists q, set q /\ squared_distance p q <= r).
Proof.
move=> listed framed p; rewrite /widen; case: N.eqb_spec => [->|_].
  rewrite listed /squared_distance; split=> [there|[_ [q [there]]]].
    by split; [auto | exists p; rewrite /gap !N.max_id !N.min_id !N.sub_diag].
  rewrite !N.pow_2_r => zero; suff -> : p = q by [].
  have same i j : gap i j * gap i j = 0 -> i = j by move/N.eq_mul_0; rewrite /gap; lia.
  by destruct p, q; f_equal; apply: same; simpl in zero; lia.
set t0 := tabulate _ _ on; set t1 := spread_along _ _ _ t0; set t2 := spread_along _ _ _ t1.
have start q b : b <= r -> distance t0 q <= b <-> set q.
  by move=> ?; rewrite look_up_tabulate -listed /too_far; case: in_dec => ?; split=> //; lia.
have framed0 q : distance t0 q <= r -> in_image size q by move/start => /(_ (N.le_refl _)) /framed.
have along_x := fun q b => spread_at_most AlongX t0 q b framed0.
have framed1 q : distance t1 q <= r -> in_image size q by case/along_x; first lia.
have along_y := fun q b => spread_at_most AlongY t1 q b framed1.
have framed2 q : distance t2 q <= r -> in_image size q by case/along_y; first lia.
rewrite (pixels_where_lists size (fun _ => N.leb_le _ _) p) spread_at_most //; first lia.
case: p => z y x; rewrite /squared_distance; split=> [[inside [_ [z']]]|[inside [[z' y' x'] [there]]]] /=.
- move=> near; split=> //; have /along_y [|_ [y' /= near']] := N.le_refl (distance t2 (At z' y x)); first lia.
  rewrite -/t2 in near'; have /along_x [|_ [x' /= near'']] := N.le_refl (distance t1 (At z' y' x)); first lia.
  by exists (At z' y' x'); rewrite -(start _ r) /=; lia.
- move=> near; do 2 split=> //; exists z'; have := framed _ there; move: inside; rewrite !in_image_sides /= => ? ?.
  have zero : distance t0 (At z' y' x') <= 0 by apply/start => //; lia.
  have in_row : distance t1 (At z' y' x) <= gap x x' ^ 2.
    by apply/along_x; rewrite ?in_image_sides /=; [|split; [|exists x']]; lia.
  suff: distance t2 (At z' y x) <= gap y y' ^ 2 + gap x x' ^ 2 by lia.
  by apply/along_y; rewrite ?in_image_sides /=; [|split; [|exists y']]; lia.
Qed.

End Widening.
