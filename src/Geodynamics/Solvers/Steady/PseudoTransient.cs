using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>
/// Pseudo-transient continuation (Kelley and Keyes, 1998). Each step is one Newton step of the backward Euler method,
/// as long as it can be for a given change of the fields. So it follows time towards a stable state while much
/// changes, and turns into Newton's method as the state settles.
/// </summary>
internal sealed class PseudoTransient(CoupledEquations equations)
{
    // The share of its range by which a step should change a field.
    private const double WantedChange = 0.1;

    // The limit on the factor between one duration and the next, either way.
    private const double LargestGrowth = 3;

    private Snapshot? last;
    private double duration;
    private double lastShare;

    /// <summary>The step from a state, which is the result of the step before.</summary>
    public NewtonStep<Snapshot> Linearise(Snapshot state)
    {
        if (last is null)
        {
            var speed = equations.FlowSize(state) + equations.Tabulate(state).Diffusivity;
            duration = WantedChange * WantedChange * Math.Pow(equations.Layer.Thickness, 2) / speed;
        }
        else
        {
            var change = equations
                .EvolvingIn(state)
                .Select(each => each.Change(last[each.Unknown], state[each.Unknown]))
                .DefaultIfEmpty()
                .Max();
            duration *= Math.Clamp(lastShare < 1 ? lastShare : WantedChange / change, 1 / LargestGrowth, LargestGrowth);
        }

        last = state;
        return new BackwardEulerStep(this, new SteadyJacobian(equations, state, shift: 1 / duration));
    }

    private sealed class BackwardEulerStep(PseudoTransient owner, SteadyJacobian jacobian) : SteadyNewtonStep(jacobian)
    {
        /// <summary>A step that would change a field by far more than is wanted is cut first.</summary>
        public override Snapshot Advance(double share)
        {
            var (before, after) = (Jacobian.State, base.Advance(1));
            var change = before
                .Transported.Where(name => !before[name].IsUniform())
                .Select(name => (after[name] - before[name]).LargestMagnitude / before[name].Range)
                .DefaultIfEmpty()
                .Max();
            owner.lastShare = share * Math.Min(1, LargestGrowth * WantedChange / change);
            return base.Advance(owner.lastShare);
        }

        /// <summary>
        /// A step along a slow mode, such as the drift of a pattern, may raise the residual by a share of its length. One
        /// that has been cut is taken anyway, and the next is shorter.
        /// </summary>
        public override double Contraction(Snapshot trial)
        {
            var residual = TensorPrimitives.Norm<double>(Jacobian.ResidualAt(trial));
            var stride = TensorPrimitives.Norm<double>(Jacobian.Difference(Jacobian.State, trial));
            var allowed = Math.Max(TensorPrimitives.Norm<double>(Jacobian.Residual), WantedChange * stride);
            return owner.lastShare < 1 / LargestGrowth ? 0 : residual / allowed;
        }
    }
}
