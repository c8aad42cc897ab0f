namespace Geodynamics;

/// <summary>−∫ ρ c (w·∇T) s for the velocity w of the mesh, since the time derivative is that at its nodes.</summary>
internal sealed class MovingNodes(Layer layer, Field rise) : TransportTerm
{
    public static MovingNodes? Of(Layer layer) =>
        layer.Motion is { Step: > 0 } motion ? new MovingNodes(layer, motion.Rise) : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(ref TransportCoefficients coefficients, BatchPoint point) =>
        coefficients.Velocity -= point.Value(rise) * layer.Up(point);
}
