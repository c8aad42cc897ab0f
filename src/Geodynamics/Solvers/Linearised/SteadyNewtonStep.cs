using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>
/// A step of the Jacobian-free Newton–Krylov method on the coupled steady equations. By itself it leads to the nearest
/// steady state, stable or not.
/// </summary>
internal class SteadyNewtonStep(SteadyJacobian jacobian) : NewtonStep<Snapshot>
{
    /// <summary>A step that must be cut further than this is too far from any solution.</summary>
    public const int MostHalvings = 8;

    /// <summary>The share of its load that an inner linear solve leaves. The outer step limits the gain anyway.</summary>
    public const double Forcing = 0.003;

    /// <summary>An inner solve that needs more directions than this has met the noise of its differences.</summary>
    public const int MostDirections = 150;

    public override Defect[] Defects => field ??= jacobian.Defects();

    public override Snapshot Result => jacobian.Moved(jacobian.State, 1, jacobian.Residual);

    protected SteadyJacobian Jacobian => jacobian;

    private double[] Direction => field ??= FindDirection();

    public override Snapshot Advance(double share) => jacobian.Moved(jacobian.State, share, Direction);

    public override double Contraction(Snapshot trial) =>
        TensorPrimitives.Norm<double>(jacobian.ResidualAt(trial)) / TensorPrimitives.Norm<double>(jacobian.Residual);

    /// <summary>At a kink of a law the differences are not linear, so what GCR has reached must do.</summary>
    private double[] FindDirection()
    {
        var direction = new double[jacobian.Packing.Length];
        var solver = new ConjugateResiduals(residual => ([.. residual], jacobian.Times(residual)))
        {
            MostSteps = MostDirections,
        };
        solver.Reduce([.. jacobian.Residual], direction, new ConvergenceTest(Forcing));
        return direction;
    }
}
