namespace Geodynamics;

// The surface, and how well the flow has converged.
public sealed partial class ConvectionState
{
    /// <summary>
    /// The free surface. The top of the <see cref="Mesh"/> is a prediction of it, of second order in the step.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model has none.</exception>
    public SurfaceProfile Surface =>
        History.Surface is { } surface
            ? surface.Mover.Profile(Time, surface.Levels[0].Height)
            : throw new InvalidOperationException(
                "The model has no FreeSurface. DynamicTopography gives the relief of a fixed top."
            );

    /// <summary>
    /// The relative residual of the flow: the size of the correction that its own viscosity asks for, in the energy
    /// norm, over that of the flow. If the full pressure's relative change is larger, it is that. Reading it costs a
    /// factorisation.
    /// </summary>
    public double FlowResidual
    {
        get
        {
            var setup = new ModelSetup(Model, Time);
            using var equations = History.Surface is { } surface
                ? setup.Discretise(surface.Motion)
                : setup.Discretise(Mesh);
            return FlowIteration.Residual(equations, equations.InOwnSpaces(History.Present));
        }
    }
}
