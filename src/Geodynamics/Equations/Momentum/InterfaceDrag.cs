namespace Geodynamics;

/// <summary>
/// The vertical drag that holds the jumps of density back, as the vector d of the force −(d·u) d. Part of it acts on the
/// change of the flow alone, so that part's share of the last flow joins the body force.
/// </summary>
internal sealed class InterfaceDrag : BodyForce
{
    private readonly Layer layer;
    private readonly Field strengths;

    public InterfaceDrag(Restraint drag, FlowDomain domain, FunctionSpace flows)
    {
        layer = domain.Layer;
        var space = FunctionSpace.Discontinuous(layer.Mesh, 0);
        OnChange = drag.Amount.Components[0].In(space);
        Last = domain.SolvedVelocity(drag.Flow.In(flows));
        strengths = new Field(
            Array.ConvertAll((OnChange + drag.Amount.Components[1].In(space)).Values, Math.Sqrt),
            space
        );
    }

    private Field OnChange { get; }

    private VectorField Last { get; }

    public override Vector2D At(MeshPoint point) => strengths.Value(point) * layer.Up(point.Position);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override LaneVector InLanes(BatchPoint point) => point.Value(strengths) * layer.Up(point);

    /// <summary>A force with the share of the last flow.</summary>
    public BodyForce With(BodyForce force) => new WithLastFlow(force, this);

    private sealed class WithLastFlow(BodyForce force, InterfaceDrag drag) : BodyForce
    {
        public override Vector2D At(MeshPoint point)
        {
            var up = drag.layer.Up(point.Position);
            return force.At(point) + drag.OnChange.Value(point) * up.Dot(drag.Last.Value(point)) * up;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override LaneVector InLanes(BatchPoint point)
        {
            var up = drag.layer.Up(point);
            return force.InLanes(point) + point.Value(drag.OnChange) * up.Dot(point.Value(drag.Last)) * up;
        }
    }
}
