using System.Numerics.Tensors;

namespace StreamFunction;

// The matrix and its factors.
public sealed partial class StokesSolver
{
    // Where the fluid yields, the full derivative can outweigh the penalty, so less of it is taken until the matrix is
    // definite.
    private static readonly double[] SharesOfDerivative = [0.99, 0.95, 0.7, 0];

    private Tempering? tempering;

    /// <summary>
    /// The largest factor by which the viscosity or a resistance of the last step differs from that of the factors. That
    /// step's change may understate the error by about as much. It is infinite while there are no factors.
    /// </summary>
    public double Staleness
    {
        get
        {
            lock (gate)
                return factorised.LargestRatioTo(samples, discretisation.Boundary);
        }
    }

    /// <summary>Does the work that depends on the mesh alone, as <see cref="FormSolver.Analyse"/> does.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void Analyse()
    {
        lock (gate)
            solver.Analyse(
                discretisation.CreateMatrixForm(
                    new Coefficients(new StressLaw(samples, discretisation.Velocity(Field.Zero(Space))), Force: null)
                )
            );
    }

    /// <summary>Factorises at a flow, as <see cref="Improve"/> does, without taking a step.</summary>
    /// <exception cref="FactorisationException">The matrix is not positive definite.</exception>
    public void Factorise(StokesSolution state, Linearisation linearisation)
    {
        using var turn = gate.EnterScope();
        if (linearisation == Linearisation.Previous)
            return;
        var law = Sample(state).Law;
        var isLinear = !state.Law.DependsOnStrainRate || !samples.MayBeNonlinear;
        var inForce = state.DragsInForce?.Invoke() ?? [];
        RequireNoDragOnRigidMotion(inForce);
        Func<MeshPoint, Vector2D>[] drags = [.. state.Drags, .. inForce];
        var hasDrag = drags.Length > 0 || factorised.HasDrag;
        if (isLinear && !hasDrag && factorised.IsLinear && Staleness == 1)
            return;
        factorised.Forget();
        var shares = linearisation == Linearisation.Newton && !isLinear ? SharesOfDerivative : [0];
        foreach (var share in shares)
        {
            if (TryFactorise(new Coefficients(law with { Newton = share }, Force: null) { Drags = drags }))
                break;
        }

        factorised.Remember(
            samples,
            discretisation.Boundary,
            isLinear && inForce.Length == 0,
            hasDrag: drags.Length > 0
        );
    }

    /// <summary>
    /// Factorises Newton's matrix with each point's derivative taken only as far as the step since the last such call
    /// has borne it out. For plasticity, that converges from much further away.
    /// </summary>
    /// <param name="state">A flow from this solver.</param>
    /// <param name="first">
    /// Starts a new sequence of steps with Picard's matrix or Newton's, or goes on with the previous one.
    /// </param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void FactoriseTempered(StokesSolution state, Linearisation first)
    {
        using var turn = gate.EnterScope();
        var share =
            first == Linearisation.Newton ? 1
            : first == Linearisation.Picard || tempering is null ? 0
            : (double?)null;
        (tempering ??= new Tempering()).Apply(Sample(state).Law, share);
        Factorise(state, Linearisation.Newton);
    }

    /// <summary>The constraints remove such a motion, which would take away the very flow that the force sets.</summary>
    private void RequireNoDragOnRigidMotion(Func<MeshPoint, Vector2D>[] drags)
    {
        if (drags.Length > 0 && discretisation.RigidMotions.Any(IsResisted))
            throw new ArgumentException(
                "The force resists a rigid motion that the walls leave free, and such motions are removed from the flow. "
                    + "Let the fluid stick to one wall."
            );

        bool IsResisted(RigidMotion motion) =>
            Work((drag, point) => Math.Pow(drag.Dot(discretisation.VelocityOf(motion, point)), 2))
            > ConvergenceTest.RoundOff * Work((drag, _) => drag.LengthSquared);

        double Work(Func<Vector2D, MeshPoint, double> ofDrag) =>
            problem.Mesh.Integrate(discretisation.QuadratureDegree, point =>
                drags.Sum(drag => ofDrag(drag(point), point))
            );
    }

    /// <summary>Returns whether the matrix was definite. Without Newton's terms it must be.</summary>
    private bool TryFactorise(Coefficients coefficients)
    {
        try
        {
            solver.Factorise(discretisation.CreateMatrixForm(coefficients));
            return true;
        }
        catch (FactorisationException exception) when (discretisation is RipgDiscretisation)
        {
            if (coefficients.Law.Newton > 0)
                return false;
            var contrast = TensorPrimitives.Max(samples.Values) / TensorPrimitives.Min(samples.Values);
            throw new FactorisationException(
                exception.Message
                    + " Likely causes: δ is too small (the bound rule needs at most √2), "
                    + "or the viscosity jumps inside cells (refine, fit the mesh, or average it over cells), "
                    + Invariant(
                        $"or its contrast, here {contrast:0.#e+0}, is too large for double precision (limit it)."
                    ),
                exception
            );
        }
    }
}
