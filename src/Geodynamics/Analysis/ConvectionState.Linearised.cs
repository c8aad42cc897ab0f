namespace Geodynamics;

// What the derivative of the equations says about a steady state.
public sealed partial class ConvectionState
{
    // A state that one more correction would change by more than this is not steady enough to be differentiated.
    private const double Steady = 1e-6;

    /// <summary>
    /// The modes of a steady state that grow fastest or decay slowest, in that order. It is stable if none grows.
    /// </summary>
    /// <param name="count">How many to find. Of two that a symmetry makes equal, one may be missed.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InvalidOperationException">The state is not steady, or has nothing that changes in time.</exception>
    /// <exception cref="NotSupportedException">It has tracers.</exception>
    public IReadOnlyList<StabilityMode> LeadingModes(int count = 1, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        if (!Model.HasTransport)
            throw new InvalidOperationException(
                "A model without a temperature, fields or scalars has nothing that could grow."
            );
        foreach (var name in History.Present.Transported)
            Material.RequireSizeOf(name);
        return WithEquations(
            (equations, state) =>
                Array.ConvertAll(StabilitySearch.Run(equations, state, count), mode => new StabilityMode(
                    mode,
                    History.Present
                )),
            cancellationToken
        );
    }

    /// <summary>How a functional of this steady state depends on the model, from one adjoint solve.</summary>
    /// <exception cref="InvalidOperationException">The state is not steady.</exception>
    /// <exception cref="NotSupportedException">It has tracers.</exception>
    public Sensitivity SensitivityOf(Functional functional, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(functional);
        return WithEquations(
            (equations, state) => new Sensitivity(this, equations, state, functional),
            cancellationToken
        );
    }

    private T WithEquations<T>(Func<CoupledEquations, Snapshot, T> work, CancellationToken cancellationToken)
    {
        ModelVariant.RequireSmooth(Model);
        return Model.Run(
            () =>
            {
                using var equations = new ModelSetup(Model, Time).Discretise();
                return work(equations, SteadyIn(equations));
            },
            cancellationToken
        );
    }

    /// <summary>This state in some equations of its model, once it is known to be steady.</summary>
    internal Snapshot SteadyIn(CoupledEquations equations)
    {
        var state = equations.Recast(History.Present);
        if (SteadyTolerance <= Steady || !Model.HasTransport)
            return state;
        equations.RequireAnchors(state);
        var jacobian = new SteadyJacobian(equations, state);
        var change = jacobian.Packing.Largest(jacobian.Residual);
        if (change > Steady)
            throw new InvalidOperationException(
                Invariant($"This state has not converged to a steady one: a correction changes it by {change:0.0e+0}. ")
                    + "Pass it to SolveSteady as the Start."
            );
        return state;
    }
}
