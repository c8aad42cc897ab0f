namespace Geodynamics;

// The surface, and how well the flow has converged.
public sealed partial class ConvectionState
{
    /// <summary>
    /// The free surface. The top of the <see cref="Mesh"/> is a prediction of it, of second order in the step.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model has none.</exception>
    public SurfaceProfile Surface =>
        History.Parts.Get<SurfaceHistory>() is { } surface
            ? surface.Mover.Profile(Time, surface.Levels[0].Height, readings: null)
            : throw new InvalidOperationException(
                "The model has no FreeSurface. DynamicTopography gives the relief of a fixed top."
            );

    /// <summary>
    /// The relative residual on which the flow was accepted: the size of the last correction that it asked for, in the
    /// energy norm, over that of the flow. If the full pressure was iterated and changed by more, it is that change.
    /// </summary>
    public double FlowResidual => History.FlowResidual;
}
