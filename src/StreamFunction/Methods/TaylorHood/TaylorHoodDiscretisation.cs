namespace StreamFunction;

/// <summary>
/// The weak form ∫ 2μ ε(u):ε(v) − P div v − q div u = ∫ f·v + ∫ traction·v, for the unknowns (u_x, u_y, P).
/// </summary>
internal sealed class TaylorHoodDiscretisation(TaylorHood method, Boundary boundary, FunctionSpace nodes)
    : Discretisation(
        method,
        boundary,
        FunctionSpace.Product(nodes, nodes, FunctionSpace.Continuous(nodes.Mesh, nodes.Degree - 1))
    )
{
    // A little compressibility in the matrix alone makes pivoting needless, and defect correction takes it out again.
    private const double Compressibility = 1e-7;

    private Constraints StreamFunctionWalls => new WallConstraints(Boundary, Space.Components[0]).Constraints;

    public override Constraints CreateConstraints()
    {
        RequireSupportedProblem();
        // Those of the stream function check that the flow in and out balances.
        _ = StreamFunctionWalls;
        var constraints = VelocityConstraints.Create(Boundary, Space);
        foreach (var piece in ClosedPieces)
        {
            var mean = new Form
            {
                Cells = (point, local) => local.AddLoad(Boundary.Pieces[point.Cell] == piece ? 1 : 0, point[2].Value),
            };
            constraints.RemoveMode(
                Interpolate(piece, _ => default, pressure: 1),
                new Assembler(Space).AssembleResidual(mean)
            );
        }

        return RemoveRigidMotions(
            constraints,
            motion => Interpolate(motion.Piece, motion.Velocity, pressure: 0),
            AddForce
        );
    }

    public override Form CreateForm(Coefficients coefficients) => CreateForm(coefficients, compressibility: 0);

    public override Form CreateMatrixForm(Coefficients coefficients) => CreateForm(coefficients, Compressibility);

    public override VectorField Velocity(Field unknowns) =>
        VectorField.FromComponents(unknowns.Components[0], unknowns.Components[1]);

    public override void AddWork(CellPoint point, LocalSystem local, Vector2D force, Deviator stress)
    {
        AddForce(force, point, local);
        local.AddLoad(1, new ShapeTensor(point[0].Gradient, point[1].Gradient).Contract(stress.InPlane));
    }

    public override void AddPressureWork(CellPoint point, LocalSystem local, Field test)
    {
        var parts = test.Components;
        local.AddLoad(parts[0].Gradient(point).X + parts[1].Gradient(point).Y, point[2].Value);
        local.AddLoad(parts[2].Value(point), point[0].Gradient.X + point[1].Gradient.Y);
    }

    public override FunctionSpace PressureSpace() => Space.Components[2];

    public override Field Pressure(Field unknowns, Func<Coefficients> coefficients) => unknowns.Components[2];

    /// <summary>The stream function whose curl is nearest to the velocity.</summary>
    public override Field StreamFunction(Field unknowns)
    {
        var velocity = Velocity(unknowns);
        using var solver = new FormSolver(Space.Components[0], StreamFunctionWalls);
        return solver.Solve(
            new Form()
            {
                Kind = MatrixKind.SymmetricPositiveDefinite,
                Cells = (point, local) =>
                {
                    local.Add(1, point.Gradient, point.Gradient);
                    local.AddLoad(velocity.Value(point).Perpendicular(), point.Gradient);
                },
            }
        );
    }

    private static void AddForce(Vector2D force, CellPoint point, LocalSystem local) =>
        local.AddLoad(force, new ShapeVector(point[0].Value, point[1].Value));

    private Form CreateForm(Coefficients coefficients, double compressibility) =>
        new()
        {
            QuadratureDegree = QuadratureDegree,
            Cells = (point, local) =>
            {
                var viscosity = coefficients.Viscosity[coefficients.Viscosity.IndexOf(point)];
                var (ofX, ofY) = (point[0].Gradient, point[1].Gradient);
                var strainRate = new StrainShapes((ofX.X - ofY.Y) / 2, (ofX.Y + ofY.X) / 2);
                var divergence = ofX.X + ofY.Y;
                var pressure = point[2].Value;
                coefficients.Law.AddWork(point, local, 1, strainRate, strainRate);

                // The discrete velocity has a divergence, which completes 2μ ε:ε.
                local.Add(viscosity, divergence, divergence);
                local.AddSymmetric(-1, pressure, divergence);
                if (compressibility > 0)
                    local.Add(-compressibility / viscosity, pressure, pressure);
                if (coefficients.Force is not null)
                    AddForce(coefficients.ForceAt(point), point, local);
                if (coefficients.Drags.Length > 0)
                    coefficients.AddDrags(point, local, new ShapeVector(point[0].Value, point[1].Value));
            },
            BoundaryFacets = (facet, local) =>
            {
                if (Boundary[facet.Facet].HasTraction)
                    AddForce(Boundary[facet.Facet].TractionAt(facet), facet.Here, local);
                if (!Boundary[facet.Facet].IsDamped)
                    return;
                var outflow = new ShapeVector(facet.Here[0].Value, facet.Here[1].Value).Dot(facet.Normal);
                local.Add(Boundary[facet.Facet].ResistanceAt(facet), outflow, outflow);
            },
        };

    private Field Interpolate(int piece, Func<Vector2D, Vector2D> velocity, double pressure)
    {
        return new Field(
            Space,
            [
                .. Component(0, at => velocity(at).X),
                .. Component(1, at => velocity(at).Y),
                .. Component(2, _ => pressure),
            ]
        );

        ReadOnlySpan<double> Component(int index, Func<Vector2D, double> value) =>
            Field
                .Interpolate(Space.Components[index], point =>
                    Boundary.Pieces[point.Cell] == piece ? value(point.Position) : 0
                )
                .Coefficients;
    }

    private void RequireSupportedProblem()
    {
        if (!Kinematics.IsPlain)
            throw new NotSupportedException(
                "Taylor–Hood cannot take compressible or axisymmetric flow, or a spherical annulus. Use the C0-RIPG method."
            );
        if (
            Boundary.Facets.Any(facet =>
                Boundary[facet].Kind is BoundaryKind.NormalVelocity or BoundaryKind.TangentialVelocity
            )
        )
            throw new NotSupportedException(
                "Taylor–Hood cannot take one component of a velocity with the other's traction. Use the C0-RIPG method."
            );
        if (Boundary.Fluxes.Count > 0)
            throw new NotSupportedException(
                "Taylor–Hood cannot take a prescribed flux, which needs a jump in the pressure. "
                    + "Use the C0-RIPG method, or drive the flow with a force."
            );
        foreach (var (first, second) in Space.Mesh.PeriodicSides)
        {
            var facet = Space.Mesh.Facets[Space.Mesh.BoundaryFacets(first)[0]];
            var here = Boundary.Tangent(facet.Here, 0.5);
            var there = Boundary.Tangent(facet.There!.Value, 0.5);
            if ((here + there).Length > 1e-5 * here.Length)
                throw new NotSupportedException(
                    $"Taylor–Hood cannot join the periodic sides '{first}' and '{second}', "
                        + "which differ by a rotation. Use the C0-RIPG method."
                );
        }
    }
}
