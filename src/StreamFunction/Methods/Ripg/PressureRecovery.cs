using MathNet.Numerics.LinearAlgebra;

namespace StreamFunction;

/// <summary>
/// Finds the pressure, discontinuous and of degree p − 2, that belongs to a stream function. The scheme is an H(div) method
/// on its divergence-free subspace, so for every Piola-mapped polynomial v on a cell, the momentum residual equals
/// ∮ λ v·n − ∫ P div v, where −λ is the normal stress. That determines P and λ in each cell up to a constant,
/// and the constants follow because neighbours share λ. No derivative of the viscosity is needed, and no global solve.
/// </summary>
internal sealed class PressureRecovery
{
    private readonly RipgDiscretisation method;
    private readonly Coefficients coefficients;
    private readonly RipgForm terms;
    private readonly Mesh mesh;
    private readonly FunctionSpace tests;
    private readonly FunctionSpace pressures;

    // The Piola images of the reference axes, which are the curls of η and −ξ.
    private readonly VectorField[] axes;
    private readonly (RigidMotion Motion, double Acceleration)[] inertia;

    public PressureRecovery(RipgDiscretisation method, Coefficients coefficients)
    {
        (this.method, this.coefficients, terms, mesh) = (method, coefficients, method.Terms(coefficients), method.Space.Mesh);
        var (scalar, linear) = (FunctionSpace.Discontinuous(mesh, method.Degree - 1), FunctionSpace.Discontinuous(mesh, 1));
        (tests, pressures) = (FunctionSpace.Product(scalar, scalar), FunctionSpace.Discontinuous(mesh, method.Degree - 2));
        axes =
            [VectorField.Curl(Field.Interpolate(linear, point => point.Reference.Y)), VectorField.Curl(Field.Interpolate(linear, point => -point.Reference.X))];
        inertia = [.. method.RigidMotions.Select(motion => (motion, Acceleration(motion)))];
    }

    public Field Recover()
    {
        var momentum = new Form { Cells = InCell, InteriorFacets = OnFacet, BoundaryFacets = OnFacet, QuadratureDegree = method.QuadratureDegree };
        var (residual, inverse) = (new Assembler(tests).AssembleResidual(momentum), LocalInverse(method.Degree));
        var (values, normalStresses) = (new double[pressures.DofCount], new double[3 * mesh.Cells.Count]);
        Parallelism.For(mesh.Cells.Count, 1024, (start, end) =>
        {
            for (var cell = start; cell < end; cell++)
            {
                ReadOnlySpan<int> dofs = pressures.CellDofs(cell), testDofs = tests.CellDofs(cell);
                for (var row = 0; row < inverse.Length; row++)
                {
                    ref var target = ref row < 3 ? ref normalStresses[3 * cell + row] : ref values[dofs[row - 3]];
                    for (var column = 0; column < testDofs.Length; column++)
                        target += inverse[row][column] * residual[testDofs[column]];
                }
            }
        });
        return AddConstants(values, normalStresses);
    }

    /// <summary>The map from a cell's residuals to the mean of λ on each side and then P at each node, the same for all cells.</summary>
    private static double[][] LocalInverse(int degree)
    {
        var (test, pressure, inside) = (LagrangeElement.OfDegree(degree - 1), LagrangeElement.OfDegree(degree - 2), Quadrature.OnTriangle(2 * degree));
        var (count, nodes) = (test.Nodes.Count, pressure.Nodes.Count);
        var system = Matrix<double>.Build.Dense(2 * count + 1, nodes + 3 * degree);
        var outputs = Matrix<double>.Build.Dense(3 + nodes, system.ColumnCount, (row, column) => row - 3 == column ? 1 : 0);
        foreach (var (point, weight) in inside.Points.Zip(inside.Weights))
        {
            foreach (var (column, basis) in pressure.Evaluate(point).Index())
                AddColumn(column, point, function => -weight / 2 * basis.Value * function.Gradient);
        }

        for (var side = 0; side < 3; side++)
        {
            var (rule, normal) =
                (Quadrature.OnSide(side, 2 * degree - 1), (ReferenceTriangle.OnSide(side, 0) - ReferenceTriangle.OnSide(side, 1)).Perpendicular());
            for (var point = 0; point < degree; point++)
            {
                var weight = outputs[side, nodes + side * degree + point] = rule.Weights[point];
                AddColumn(nodes + side * degree + point, rule.Points[point], function => weight * function.Value * normal);
            }
        }

        // The last row picks one of the solutions that differ by a constant.
        system[2 * count, 0] = 1;
        return (outputs * system.QR().Solve(Matrix<double>.Build.DenseIdentity(2 * count + 1))).ToRowArrays();

        void AddColumn(int column, Vector2D point, Func<(double Value, Vector2D Gradient, Tensor2D Hessian), Vector2D> entry)
        {
            foreach (var (row, function) in test.Evaluate(point).Index())
                (system[row, column], system[count + row, column]) = (system[row, column] + entry(function).X, system[count + row, column] + entry(function).Y);
        }
    }

    /// <summary>The part of the forces that would drive a rigid motion, and so was taken out of the problem.</summary>
    private double Acceleration(RigidMotion motion)
    {
        var (boundary, degree) = (method.Boundary, method.QuadratureDegree);
        var open = boundary.Facets.Where(facet => !boundary[facet].IsWall && boundary.PieceOf(facet) == motion.Piece);
        var push = mesh.Integrate(open, degree, facet => boundary[facet.Facet].At(facet.Position).Dot(motion.Velocity(facet.Position)))
            + mesh.Integrate(degree, point => Velocity(motion, point).Dot(coefficients.Force?.Invoke(point) ?? default));
        return push / mesh.Integrate(degree, point => Velocity(motion, point).LengthSquared);
    }

    private Vector2D Velocity(RigidMotion motion, MeshPoint point) =>
        method.Boundary.Pieces[point.Cell] == motion.Piece ? motion.Velocity(point.Position) : default;

    private Shape TestAlong(Vector2D direction, CellPoint point) =>
        axes[0].Value(point).Dot(direction) * point[0].Value + axes[1].Value(point).Dot(direction) * point[1].Value;

    /// <summary>A : ∇v for a symmetric A.</summary>
    private Shape TestGradient(Tensor2D symmetric, CellPoint point) =>
        point[0].Gradient.Dot(symmetric * axes[0].Value(point)) + symmetric.Contract(axes[0].Gradient(point)) * point[0].Value
        + point[1].Gradient.Dot(symmetric * axes[1].Value(point)) + symmetric.Contract(axes[1].Gradient(point)) * point[1].Value;

    private void InCell(CellPoint point, LocalSystem local)
    {
        var force = coefficients.Force?.Invoke(point) ?? default;
        foreach (var (motion, acceleration) in inertia)
            force -= acceleration * Velocity(motion, point);
        local.AddLoad(1, TestAlong(force, point));
        local.AddLoad(
            -2 * coefficients.Viscosity[coefficients.Viscosity.IndexOf(point)], TestGradient(coefficients.Velocity.Gradient(point).SymmetricPart(), point));
    }

    private void OnFacet(FacetPoint facet, LocalSystem local)
    {
        if (facet.IsBoundary && method.Boundary[facet.Facet] is { HoldsTangentialVelocity: false } condition)
        {
            local.AddLoad(1, TestAlong(condition.At(facet.Position), facet.Here));
            return;
        }

        var (penalty, slip, (x, y)) = (terms.Penalty(facet), terms.Slip(facet), facet.Normal);
        var shear = new Tensor2D(-2 * x * y, x * x - y * y, x * x - y * y, 2 * x * y);
        var (here, there) =
            (penalty.WeightHere * terms.Viscosity(facet, facet.Here), facet.IsBoundary ? 0 : penalty.WeightThere * terms.Viscosity(facet, facet.There));
        var stress = shear.Contract(here * coefficients.Velocity.Gradient(facet.Here) + there * coefficients.Velocity.Gradient(facet.There));
        local.AddLoad(stress - penalty.Beta * slip, TestAlong(facet.Tangent, facet.Here) - TestAlong(facet.Tangent, facet.There));
        local.AddLoad(slip, here * TestGradient(shear, facet.Here) + there * TestGradient(shear, facet.There));
    }

    /// <summary>Spreads the constants from an open facet, where λ is zero; a closed piece gets zero mean pressure instead.</summary>
    private Field AddConstants(double[] values, double[] normalStresses)
    {
        var boundary = method.Boundary;
        for (var piece = 0; piece < boundary.PieceCount; piece++)
        {
            var opening = boundary.Opening(piece);
            var start = mesh.Facets[opening ?? boundary.Facets.First(facet => boundary.PieceOf(facet) == piece)].Here;
            var constants = SpreadConstants(start, normalStresses);
            Shift(cell => constants[cell]);
            if (opening is not null)
                continue;
            var field = new Field(pressures, values);
            var mean = mesh.Integrate(method.QuadratureDegree + 2 * mesh.GeometryOrder, point => boundary.Pieces[point.Cell] == piece ? field.Value(point) : 0)
                / constants.Keys.Sum(cell => mesh.CellAreas[cell]);
            Shift(_ => -mean);

            void Shift(Func<int, double> by)
            {
                foreach (var cell in constants.Keys)
                {
                    foreach (var dof in pressures.CellDofs(cell))
                        values[dof] += by(cell);
                }
            }
        }

        return new(pressures, values);
    }

    /// <summary>Seams are crossed last, so that the drop in pressure that drives a prescribed flux falls on them.</summary>
    private Dictionary<int, double> SpreadConstants(CellSide start, double[] normalStresses)
    {
        var seams = mesh.PeriodicSides.SelectMany(sides => mesh.BoundaryFacets(sides.First)).ToHashSet();
        var (constants, pending) = (new Dictionary<int, double>(), new PriorityQueue<(CellSide Side, double NormalStress), long>([((start, 0), 0)]));
        while (pending.TryDequeue(out var entry, out var distance))
        {
            var cell = entry.Side.Cell;
            if (!constants.TryAdd(cell, entry.NormalStress - normalStresses[3 * cell + entry.Side.Side]))
                continue;
            for (var side = 0; side < 3; side++)
            {
                var index = mesh.FacetOn(new(cell, side));
                if (mesh.Facets[index] is { There: { } there } facet
                    && (there.Cell == cell ? facet.Here : there) is var other && !constants.ContainsKey(other.Cell))
                    pending.Enqueue((other, normalStresses[3 * cell + side] + constants[cell]), distance + (seams.Contains(index) ? mesh.Cells.Count : 1));
            }
        }

        return constants;
    }
}
