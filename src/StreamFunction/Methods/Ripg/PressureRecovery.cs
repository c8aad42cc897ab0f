using System.Numerics.Tensors;

namespace StreamFunction;

/// <summary>
/// Finds the pressure, discontinuous and of degree p − 2, that belongs to a stream function. The scheme is an H(div)
/// method on its divergence-free subspace, so for every Piola-mapped polynomial v on a cell, the momentum residual
/// equals ∮ λ v·n − ∫ P div v, where −λ is the normal stress. That determines P and λ in each cell up to a constant
/// (<see cref="CellPressure"/>), and the constants follow because neighbours share λ (<see cref="PressureConstants"/>).
/// No derivative of the viscosity is needed, and no global solve.
/// </summary>
internal sealed class PressureRecovery
{
    private const int CellsPerTask = 1024;

    private readonly RipgDiscretisation method;
    private readonly Coefficients coefficients;
    private readonly RipgForm terms;
    private readonly Mesh mesh;
    private readonly FunctionSpace tests;
    private readonly FunctionSpace pressures;

    // A test function is a scalar polynomial times one of these Piola images of the reference axes.
    private readonly VectorField[] axes;
    private readonly (RigidMotion Motion, double Acceleration)[] inertia;

    public PressureRecovery(RipgDiscretisation method, Coefficients coefficients)
    {
        this.method = method;
        this.coefficients = coefficients;
        terms = method.Terms(coefficients);
        mesh = method.Space.Mesh;
        var scalar = FunctionSpace.Discontinuous(mesh, method.Degree - 1);
        tests = FunctionSpace.Product(scalar, scalar);
        pressures = FunctionSpace.Discontinuous(mesh, method.Degree - 2);

        // The curl is a Piola map, and the reference axes are the curls of η and −ξ.
        var linear = FunctionSpace.Discontinuous(mesh, 1);
        axes =
        [
            VectorField.Curl(Field.Interpolate(linear, point => point.Reference.Y)),
            VectorField.Curl(Field.Interpolate(linear, point => -point.Reference.X)),
        ];
        inertia = [.. method.RigidMotions.Select(motion => (motion, Acceleration(motion)))];
    }

    public Field Recover()
    {
        var momentum = new Form
        {
            Cells = InCell,
            InteriorFacets = OnFacet,
            BoundaryFacets = OnFacet,
            QuadratureDegree = method.QuadratureDegree,
        };
        var (values, normalStresses) = SolveInCells(new Assembler(tests).AssembleResidual(momentum));
        var constants = new PressureConstants(method.Boundary, normalStresses).Find();
        Shift(values, cell => constants[cell]);
        var means = MeansOfClosedPieces(new Field(pressures, values));
        Shift(values, cell => -means[method.Boundary.Pieces[cell]]);
        return new Field(pressures, values);
    }

    private (double[] Values, double[] NormalStresses) SolveInCells(double[] residual)
    {
        var local = new CellPressure(method.Degree);
        var values = new double[pressures.DofCount];
        var normalStresses = new double[3 * mesh.Cells.Count];
        Parallelism.For(mesh.Cells.Count, CellsPerTask, (start, end) =>
        {
            var own = new double[tests.CellDofs(0).Length];
            for (var cell = start; cell < end; cell++)
            {
                for (var test = 0; test < own.Length; test++)
                    own[test] = residual[tests.CellDofs(cell)[test]];
                for (var node = 0; node < local.PressureWeights.Length; node++)
                    values[pressures.CellDofs(cell)[node]] = TensorPrimitives.Dot<double>(
                        local.PressureWeights[node],
                        own
                    );
                for (var side = 0; side < 3; side++)
                    normalStresses[3 * cell + side] = TensorPrimitives.Dot<double>(
                        local.NormalStressWeights[side],
                        own
                    );
            }
        });
        return (values, normalStresses);
    }

    private void Shift(double[] values, Func<int, double> byCell)
    {
        for (var cell = 0; cell < mesh.Cells.Count; cell++)
        {
            foreach (var dof in pressures.CellDofs(cell))
                values[dof] += byCell(cell);
        }
    }

    /// <summary>
    /// For each piece of the mesh, the mean that its pressure should lose; 0 where an opening sets the level.
    /// </summary>
    private double[] MeansOfClosedPieces(Field pressure)
    {
        var boundary = method.Boundary;
        var degree = method.QuadratureDegree + 2 * mesh.GeometryOrder;
        return
        [
            .. Enumerable
                .Range(0, boundary.PieceCount)
                .Select(piece => boundary.Opening(piece) is null ? Mean(piece) : 0),
        ];

        double Mean(int piece)
        {
            var area = mesh.CellAreas.Where((_, cell) => boundary.Pieces[cell] == piece).Sum();
            return mesh.Integrate(degree, point => boundary.Pieces[point.Cell] == piece ? pressure.Value(point) : 0)
                / area;
        }
    }

    /// <summary>The part of the forces that would drive a rigid motion, and so was taken out of the problem.</summary>
    private double Acceleration(RigidMotion motion)
    {
        var boundary = method.Boundary;
        var degree = method.QuadratureDegree;
        var open = boundary.Facets.Where(facet => !boundary[facet].IsWall && boundary.PieceOf(facet) == motion.Piece);
        var fromTraction = mesh.Integrate(open, degree, facet =>
            boundary[facet.Facet].At(facet.Position).Dot(motion.Velocity(facet.Position))
        );
        var fromForce = mesh.Integrate(degree, point => Velocity(motion, point).Dot(coefficients.ForceAt(point)));
        return (fromTraction + fromForce) / mesh.Integrate(degree, point => Velocity(motion, point).LengthSquared);
    }

    private Vector2D Velocity(RigidMotion motion, MeshPoint point) =>
        method.Boundary.Pieces[point.Cell] == motion.Piece ? motion.Velocity(point.Position) : default;

    /// <summary>v·d for a direction d.</summary>
    private Shape TestAlong(Vector2D direction, CellPoint point) =>
        axes[0].Value(point).Dot(direction) * point[0].Value + axes[1].Value(point).Dot(direction) * point[1].Value;

    /// <summary>A : ∇v for a symmetric A, by the product rule: on a curved cell the axes vary too.</summary>
    private Shape TestGradient(Tensor2D symmetric, CellPoint point)
    {
        var sum = Shape.Zero;
        for (var axis = 0; axis < axes.Length; axis++)
        {
            sum += point[axis].Gradient.Dot(symmetric * axes[axis].Value(point));
            sum += symmetric.Contract(axes[axis].Gradient(point)) * point[axis].Value;
        }

        return sum;
    }

    /// <summary>∫ f·v − 2μ ε(u):ε(v).</summary>
    private void InCell(CellPoint point, LocalSystem local)
    {
        var force = coefficients.ForceAt(point);
        foreach (var (motion, acceleration) in inertia)
            force -= acceleration * Velocity(motion, point);
        var viscosity = coefficients.Viscosity[coefficients.Viscosity.IndexOf(point)];
        var strainRate = coefficients.Velocity.Gradient(point).SymmetricPart();
        local.AddLoad(1, TestAlong(force, point));
        local.AddLoad(-2 * viscosity, TestGradient(strainRate, point));
    }

    /// <summary>
    /// The facet terms of the scheme for the tangential part of v, or the traction where there are none.
    /// </summary>
    private void OnFacet(FacetPoint facet, LocalSystem local)
    {
        if (facet.IsBoundary && method.Boundary[facet.Facet] is { HoldsTangentialVelocity: false } condition)
        {
            local.AddLoad(1, TestAlong(condition.At(facet.Position), facet.Here));
            return;
        }

        // t ⊗ n + n ⊗ t, which picks the shear out of a velocity's gradient.
        var (x, y) = facet.Normal;
        var shear = new Tensor2D(-2 * x * y, x * x - y * y, x * x - y * y, 2 * x * y);
        var penalty = terms.Penalty(facet);
        var viscosityHere = penalty.WeightHere * terms.Viscosity(facet, facet.Here);
        var viscosityThere = facet.IsBoundary ? 0 : penalty.WeightThere * terms.Viscosity(facet, facet.There);
        var velocity = coefficients.Velocity;
        var meanStress = shear.Contract(
            viscosityHere * velocity.Gradient(facet.Here) + viscosityThere * velocity.Gradient(facet.There)
        );
        var slip = terms.Slip(facet);
        var testSlip = TestAlong(facet.Tangent, facet.Here) - TestAlong(facet.Tangent, facet.There);
        var testStress =
            viscosityHere * TestGradient(shear, facet.Here) + viscosityThere * TestGradient(shear, facet.There);
        local.AddLoad(meanStress - penalty.Beta * slip, testSlip);
        local.AddLoad(slip, testStress);
    }
}
