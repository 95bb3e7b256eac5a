(** The ladder rule in rounds: a round, then cooling, by induction. *)
From Experts Require Export Ladder.

Section Rounds.
Context {n : nat} {prior : vector} {J : nat} (Prior : simplex n prior) (Some : (1 <= J)%nat).
Notation H := (height n prior J).

(** A round raises the height by at most the player's gain, by [two_rates] and Hoeffding's lemma. *)
Lemma ladder_round theta V x g : 0 < theta -> (all i < n, -1 <= g i <= 1) ->
  H theta (V + 1) (fun i => x i + g i) <= H theta V x + dot n (ladder n prior J theta V x) g.
Proof.
  intros Pos Range. pose proof (ladder_masses J Some) as Mw. apply (soft_max_below Mw); auto.
  set (m := dot n _ g). pose (c := exp (theta * H theta V x - theta ^ 2 / 2)).
  apply Rle_trans with (c * tilted n (ladder n prior J theta V x) theta g).
  - change (tilted n ?p theta g) with (dot n p (fun i => exp (theta * g i))).
    rewrite ladder_mean, <- sum_scale. apply sum_le. intros k _. set (eta := (k + 1) * theta).
    change (dot n ?p _) with (tilted n p theta g). pose proof (hedge_simplex n prior eta x Prior) as Learner.
    assert (Faster : 0 < theta <= eta) by (pose proof (pos_INR k); unfold eta; nra).
    pose proof (two_rates n _ g Learner Range theta eta Faster) as Two.
    pose proof (soft_max_step Prior eta x g 0 ltac:(lra)) as Step.
    replace (soft_max n prior eta (fun i => x i + (g i - 0))) with (soft_max n prior eta (fun i => x i + g i)) in Step
      by (unfold soft_max; do 2 f_equal; apply sum_ext; intros; now rewrite Rminus_0_r).
    unfold master. rewrite (hedge_is Mw), <- (exp_ln _ (tilted_pos n _ theta g Learner)) by auto.
    fold (H theta V x). unfold c. rewrite (Rmult_comm (exp _)), !Rmult_assoc, <- !exp_plus.
    apply Rmult_le_compat_l, exp_le; [left; apply ladder_share_pos|].
    unfold ladder_score. fold eta. rewrite Step. lra.
  - eapply Rle_trans; [apply Rmult_le_compat_l, hoeffding; auto using ladder_simplex; left; apply exp_pos|].
    unfold c. rewrite <- exp_plus. apply exp_le. fold m. lra.
Qed.

(** [cooling_is_cheap], integrated from one rate to the next. *)
Lemma ladder_cools slow fast V x : 0 < slow <= fast ->
  H slow V x + slow * V / 2 - 1 / (3 * slow) <= H fast V x + fast * V / 2 - 1 / (3 * fast).
Proof.
  intros Order. apply (rises (fun u => H u V x + u * V / 2 - 1 / (3 * u))
    (fun u => (u * warmth n prior J u V x + u ^ 2 * V / 2 + 1 / 3) / u ^ 2)); [lra| |]; intros u U.
  - assert (D : is_derive (fun u => H u V x) u (warmth n prior J u V x / u)).
    { eapply derive_eq; [apply (height_derive Prior Some (theta := fun u => u) (V := fun _ => V) (x := fun _ => x)
                                 (dtheta := 1) (dV := 0) (dx := fun _ => 0)); try (now derive); lra|].
      unfold dot. rewrite sum_zero by (intros; ring). field. lra. }
    pose (F u := H u V x). change (is_derive (fun u => F u) u (warmth n prior J u V x / u)) in D.
    change (fun u => H u V x + u * V / 2 - 1 / (3 * u)) with (fun u => F u + u * V / 2 - 1 / (3 * u)). clearbody F.
    derive; [repeat split; try lra; eexists; eauto|]. rewrite (is_derive_unique _ _ _ D : Derive (fun s => F s) u = _). field. lra.
  - pose proof (cooling_is_cheap Prior Some u V x ltac:(lra)). apply div_nonneg; nra.
Qed.

Variable b : R.
Hypothesis B : 0 < b.
Notation p := (ladder_strategy n prior J b).

Fixpoint earned past := match past with [] => 0 | g :: earlier => earned earlier + dot n (p earlier) g end.

Lemma regret_after_is past i : regret_after n p past i = gains_so_far past i - earned past.
Proof. induction past; unfold gains_so_far in *; simpl; lra. Qed.

(** The height's lead over the player. *)
Lemma ladder_invariant T : forall past, legal_game n (S T) past ->
  H (b / sqrt (S T)) (S T) (gains_so_far past) - earned past <= (b / 2 + 1 / (3 * b)) * sqrt (S T).
Proof.
  induction T; intros [|g past] [Length Range]; try discriminate; injection Length as Length;
    cbn [earned]; unfold ladder_strategy; rewrite Length;
    change (gains_so_far (g :: past)) with (fun i => gains_so_far past i + g i).
  - destruct past; [|discriminate]. simpl INR. rewrite sqrt_1. assert (Pos : 0 < b / 1) by lra.
    pose proof (ladder_round _ 0 (gains_so_far []) g Pos (Range g (or_introl eq_refl))) as Round.
    pose proof (height_le_max Prior Some _ 0 (gains_so_far []) 0 Pos (Rle_refl 0) (fun _ _ => Rle_refl 0)).
    rewrite Rplus_0_l in Round. assert (0 < 1 / (3 * b)) by (apply Rdiv_lt_0_compat; lra). simpl earned. lra.
  - specialize (IHT past (conj Length (fun g I => Range g (or_intror I)))).
    pose proof (falling b (S T) B ltac:(lia)) as Order.
    pose proof (ladder_cools _ _ (S T) (gains_so_far past) Order) as Cool.
    pose proof (ladder_round _ (S T) (gains_so_far past) g (proj1 Order) (Range g (or_introl eq_refl))) as Round.
    rewrite <- S_INR in Round. destruct (round_root (S T)) as [Old _]; [lia|].
    pose proof (pow2_sqrt _ (pos_INR (S T))) as Square. destruct (round_root (S (S T))) as [New _]; [lia|].
    set (r := sqrt (S T)) in *. set (s := sqrt (S (S T))) in *.
    enough (b / r * S T / 2 - 1 / (3 * (b / r)) + (b / 2 + 1 / (3 * b)) * r <=
            b / s * S T / 2 - 1 / (3 * (b / s)) + (b / 2 + 1 / (3 * b)) * s) by lra.
    rewrite <- Square. apply Rminus_le_0. replace (_ - _) with (b * (s - r) ^ 2 / (2 * s)) by (field; lra).
    apply div_nonneg; [apply Rmult_le_pos, pow2_ge_0|]; lra.
Qed.
End Rounds.

Theorem Ladder_in_rounds_holds : Ladder_in_rounds.
Proof.
  intros n prior J b Prior Some B p. split; [intros past; now apply ladder_simplex|].
  intros [|T] past ? Game; [lia|].
  apply (guarantee_from_height Prior Some b _ _ _ _ B (lt_0_INR _ (Nat.lt_0_succ T)) (regret_after_is b past)).
  now apply ladder_invariant.
Qed.
