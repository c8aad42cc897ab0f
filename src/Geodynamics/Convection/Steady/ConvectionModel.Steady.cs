namespace Geodynamics;

// The way in to the steady driver.
public sealed partial record ConvectionModel
{
    /// <summary>
    /// Finds a steady state. It starts on coarser meshes, falls back on steps in pseudo-time, and returns conduction only where that is stable.
    /// A convecting steady state may itself be unstable in time.
    /// </summary>
    /// <exception cref="ConvergenceException">None was found; the flow may not settle. It has the history.</exception>
    public ConvectionState SolveSteady(
        SteadyOptions? options = null, IProgress<SteadyProgress>? progress = null, CancellationToken cancellationToken = default) =>
        new SteadyDriver(this, options ?? new(), progress, cancellationToken).Solve();
}
