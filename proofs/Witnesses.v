(** Every set of hypotheses in the statements can be met. *)
From Experts Require Export Potential Correlation.

Theorem Hypotheses_can_be_met_holds : Hypotheses_can_be_met.
Proof.
  intros n t N T. pose proof (sqrt_lt_R0 t T). pose proof (below_n 0 n (has_first n N)).
  conjuncts.
  - apply identity_correlation.
  - apply signs_correlation. intros. apply alternating_sign.
  - exists 1. auto using Rlt_0_1.
  - exists 1. auto using Rlt_0_1.
  - intros s i _. apply SIN_bound.
  - now apply phi_concave.
  - unfold Phi. rewrite sum_const, phi_flat; nra.
  - rewrite sum_const, phi_flat; nra.
  - split; [now apply uniform_simplex|discriminate].
Qed.
