using System.Text.Json.Nodes;

namespace Petsc.Tests;

public class PetscTests
{
    [MpiFact]
    public void Two_processes_give_the_managed_results()
    {
        foreach (
            var line in (string[])
                ["convection T4 --cells 8", "stokes annulus-free-slip --cells 3", "transient T5a --cells 6 --steps 10"]
        )
        {
            var shared = Mpi.Run([$"{line} --solver petsc", $"{line} --solver petsc"], "-malloc_debug -malloc_dump");
            var managed = Mpi.Run([line]);
            shared.Status.Should().Be(0, shared.Error);

            // A second writer, or PETSc's list of memory that was not freed, would spoil the JSON.
            ((double)JsonNode.Parse(shared.Output)!["u_rms"]!).ShouldBeWithin(
                1e-7,
                (double)JsonNode.Parse(managed.Output)!["u_rms"]!
            );
        }
    }

    [MpiFact]
    public void A_workspace_that_is_too_small_is_widened()
    {
        var run = Mpi.Run(
            [.. Enumerable.Repeat("convection BB1a --cells 48 --solver petsc", 2)],
            "-mat_mumps_icntl_14 -60"
        );
        run.Status.Should().Be(0, run.Error);
        ((double)JsonNode.Parse(run.Output)!["u_rms"]!).ShouldBeWithin(1e-5, 42.864947);
    }

    [MpiFact]
    public void Two_processes_find_the_published_state_from_coarse_meshes_of_their_own()
    {
        var run = Mpi.Run([.. Enumerable.Repeat("convection T1 --cells 32 --solver petsc", 2)]);
        run.Status.Should().Be(0, run.Error);
        ((double)JsonNode.Parse(run.Output)!["u_rms"]!).Should().BeInRange(248.9252, 252.0906);
    }

    [MpiFact]
    public void When_one_process_fails_all_end() =>
        Mpi.Run(["convection T4 --cells 8 --solver petsc", "convection T9 --solver petsc"])
            .Should()
            .Match<(int Status, string Output, string Error)>(run =>
                run.Status != 0 && run.Error.Contains("no case 'T9'")
            );

    [MpiFact]
    public void Errors_arrive_with_their_text()
    {
        Mpi.Run(["stokes cavity --cells 4 --solver petsc"], "-pc_type nonsense")
            .Error.Should()
            .Contain("KSPSetFromOptions failed")
            .And.Contain("PC type nonsense");
        Mpi.Run([.. Enumerable.Repeat("stokes cavity --cells 4 --delta 0.2 --solver petsc", 2)])
            .Error.Should()
            .Contain("not positive definite");
    }

    [Fact]
    public void A_missing_library_says_what_to_install() =>
        Refuses<DllNotFoundException>(
            () => LibrarySearch.Load("no-such-petsc"),
            "*'no-such-petsc'*apt-get install libpetsc-real*PETSC_DIR*"
        );

    [Fact]
    public void A_file_that_cannot_be_loaded_gives_the_systems_reason()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllBytes(folder["libpetsc.so"], new byte[4096]);
        Refuses<DllNotFoundException>(
            () => LibrarySearch.Load(folder["libpetsc.so"]),
            OperatingSystem.IsLinux() ? "*invalid ELF header*" : "*The system says*"
        );
    }

    [Fact]
    public void A_folder_that_is_set_is_the_only_one_searched() =>
        LibrarySearch
            .Candidates(null, "petsc", "arch")
            .Should()
            .Contain(Path.Combine("petsc", "arch", "lib", "libpetsc.so"))
            .And.OnlyContain(path => path.StartsWith("petsc"));
}
