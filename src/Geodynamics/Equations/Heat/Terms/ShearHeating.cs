namespace Geodynamics;

/// <summary>∫ 2μ ε:ε s on the right side, with the deviator of ε, wherever the flow is solved.</summary>
internal sealed class ShearHeating(PointValues dissipation, PartialFlow? partial) : HeatTerm
{
    public static ShearHeating? Of(MaterialTable table, int quadratureDegree, MomentumEquation momentum)
    {
        if (!table.Laws.HasWork)
            return null;
        var flow = momentum.FlowIn(table);
        var column = table.Column("shear heating", flow.Mesh, quadratureDegree, point =>
        {
            var strainRate = flow.Velocity.DeviatorNorm(point);
            return 2 * flow.Viscosity(point) * strainRate * strainRate;
        });
        return new ShearHeating(column, momentum.Domain.Partial);
    }

    public override void AddTo(ref HeatCoefficients coefficients, MeshPoint point)
    {
        if ((partial?.OwnCell(point.Cell) ?? point.Cell) is var cell and >= 0)
            coefficients.Source += dissipation.At(cell, point.Index);
    }
}
