namespace Geodynamics;

/// <summary>
/// ∫ 2μ ε:ε s on the right side, with the deviator of ε less any elastic part, in all cells but those outside a flow region.
/// </summary>
internal sealed class ShearHeating(PointValues dissipation, PartialFlow? partial) : TransportTerm
{
    private readonly Func<MeshPoint, double> inRegion = point =>
        partial!.OwnCell(point.Cell) is var cell and >= 0 ? dissipation.At(cell, point.Index) : 0;

    public override bool IsSource => true;

    public static ShearHeating? Of(MaterialTable table, int quadratureDegree, MomentumEquation momentum)
    {
        if (!table.Laws.HasWork || table.Laws.LacksViscosity)
            return null;
        var flow = momentum.FlowIn(table.Origin);
        var isPointwise = table.Laws is { Viscosity: not null, ViscosityAveraging: null } || table.Memory is not null;
        var column = table.Column("shear heating", flow.Mesh, quadratureDegree, point =>
        {
            if (table.Laws.Layering is not null || momentum.Domain.Kinematic is not null)
                return Deviator
                    .Completing(table.DeviatoricStress(point))
                    .Contract(Deviator.Completing(table.StrainRateTensor(point)));

            var strainRate = table.InelasticStrainRate(flow.Velocity, point);
            var viscosity = isPointwise
                ? table.ViscosityAt(point, strainRate)
                : (1 + table.Read(Input.LogMeanViscosity)) * flow.Viscosity(point);
            return 2 * viscosity * strainRate * strainRate;
        });
        return new ShearHeating(column, momentum.Domain.Partial);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddTo(ref TransportCoefficients coefficients, BatchPoint point) =>
        coefficients.Source += partial is null ? dissipation[point] : point.Tabulated<double, Lanes>(inRegion);
}
