namespace Geodynamics;

// The way in to time stepping.
public sealed partial record ConvectionModel
{
    /// <summary>The state at time 0: the initial temperature and tracers, and the flow that they drive.</summary>
    public ConvectionState InitialState(CancellationToken cancellationToken = default)
    {
        using var solvers = new CoupledSolvers(this);
        return solvers.StartFrom(solvers.InitialTemperature(), Tracers, time: 0, flow: null, cancellationToken);
    }

    /// <summary>
    /// The states after a given one, a time step at a time, computed as they are asked for. Each stays valid.
    /// A state of this model goes on exactly as if it had never stopped; one of another model or mesh is carried over.
    /// </summary>
    /// <exception cref="ConvergenceException">A step failed, and so did smaller ones. The last state is untouched.</exception>
    public IEnumerable<ConvectionState> Evolve(ConvectionState start, TimeStepping? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(start);
        return Steps();

        IEnumerable<ConvectionState> Steps()
        {
            using var stepper = new TimeStepper(this, start, options ?? new(), cancellationToken);
            while (stepper.Advance() is { } state)
                yield return state;
        }
    }
}
