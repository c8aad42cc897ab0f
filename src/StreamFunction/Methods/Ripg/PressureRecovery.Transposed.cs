using System.Numerics.Tensors;

namespace StreamFunction;

// The steps of the recovery backwards. The pressure is linear in the momentum residual, so any weighted sum of its
// values is that residual for one test velocity.
internal sealed partial class PressureRecovery
{
    /// <summary>
    /// The test velocity whose residual is the sum of the pressure's coefficients times some weights.
    /// </summary>
    public TestVelocity TestFor(FunctionSpace space, double[] weights)
    {
        var onValues = kinematics.TestFactor is null ? [.. weights] : BeforeInterpolation(space, weights);
        TakeOutMeans(onValues);
        var onNormalStresses = basis.Constants.FindTransposed(SumsOverCells(onValues));
        var local = basis.Cell;
        var coefficientsOfTest = new double[tests.DofCount];
        var own = new double[tests.CellDofs(0).Length];
        for (var cell = 0; cell < mesh.Cells.Count; cell++)
        {
            Array.Clear(own);
            foreach (var (node, row) in local.PressureWeights.Index())
                TensorPrimitives.MultiplyAdd(row, onValues[pressures.CellDofs(cell)[node]], own, own);
            foreach (var (side, row) in local.NormalStressWeights.Index())
                TensorPrimitives.MultiplyAdd(row, onNormalStresses[3 * cell + side], own, own);
            for (var test = 0; test < own.Length; test++)
                coefficientsOfTest[tests.CellDofs(cell)[test]] = own[test];
        }

        return VelocityOf(new Field(tests, coefficientsOfTest));
    }

    private double[] BeforeInterpolation(FunctionSpace space, double[] weights) =>
        new Assembler(pressures).AssembleSum(LagrangeElement.OfDegree(space.Degree).Nodes, (point, local) =>
            local.AddLoad(weights[space.CellDofs(point.Cell)[point.Index]] * PressureWeight(point), point.Value)
        );

    private double[] SumsOverCells(double[] onValues) =>
        [
            .. Enumerable
                .Range(0, mesh.Cells.Count)
                .Select(cell => pressures.CellDofs(cell).ToArray().Sum(dof => onValues[dof])),
        ];

    private void TakeOutMeans(double[] onValues)
    {
        var sums = SumsOverCells(onValues);
        foreach (var piece in method.ClosedPieces)
        {
            var shares = new Assembler(pressures).AssembleResidual(
                new Form
                {
                    QuadratureDegree = DegreeOfMeans,
                    Cells = (point, local) => local.AddLoad(Share(point, piece), point.Value),
                }
            );
            var total = sums.Where((_, cell) => method.Boundary.Pieces[cell] == piece).Sum();
            TensorPrimitives.MultiplyAdd(shares, -total / shares.Sum(), onValues, onValues);
        }
    }

    private TestVelocity VelocityOf(Field test)
    {
        var alongAxes = axes.Zip(test.Components, (axis, factor) => axis.Times(factor)).ToArray();

        // A force also acts through the rigid motion that it would drive.
        var drifts = Array.ConvertAll(method.RigidMotions, motion =>
            mesh.Integrate(method.QuadratureDegree, point => Piola(point).Dot(method.VelocityOf(motion, point)))
            / Mass(motion)
        );
        return new TestVelocity(Value, StrainRate, Displacement);

        Vector2D Piola(MeshPoint point) => alongAxes[0].Value(point) + alongAxes[1].Value(point);

        double Scale(MeshPoint point) => 1 / (PressureWeight(point) * kinematics.Weight(point));

        Vector2D Value(MeshPoint point) => Scale(point) * Piola(point);

        Vector2D Displacement(MeshPoint point)
        {
            var value = Value(point);
            foreach (var (motion, drift) in method.RigidMotions.Zip(drifts))
                value -= drift * method.VelocityOf(motion, point);
            return value;
        }

        Deviator StrainRate(MeshPoint point)
        {
            var value = Value(point);
            var curvature = kinematics.Curvature(point.Position);
            var slope = PressureWeight(point) * (kinematics.TestFactor?.Gradient(point) ?? default) - curvature;
            var gradient =
                Scale(point) * (alongAxes[0].Gradient(point) + alongAxes[1].Gradient(point))
                + new Tensor2D(value.X * slope.X, value.X * slope.Y, value.Y * slope.X, value.Y * slope.Y);
            var mean = (gradient.Trace + curvature.Dot(value)) / 3;
            return (gradient.SymmetricPart() - mean * Tensor2D.Identity, curvature.Dot(value) - mean);
        }
    }
}
