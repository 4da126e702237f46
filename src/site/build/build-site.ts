/** One build of a site, in five steps: list, render, bundle, link and write. */
import { readFileSync, rmSync } from 'node:fs'
import type { Bundle } from '../../compile/compiled.js'
import type { CompiledComponents } from '../../compile/components/components.js'
import { diagnose, type RawDiagnostic, shortPath, some } from '../../compile/diagnostics.js'
import type { SiteLinks } from '../../project/linker.js'
import { addManifest, assetsIn, noneUsed } from '../../project/page-manifest.js'
import type { Project } from '../../project/project.js'
import { declared, neededAssets } from '../../project/site-bundle.js'
import { hash } from '../../shared/node/hash.js'
import { temporaryFolder } from '../../shared/node/paths.js'
import { importedModules, publicModules } from '../imported-files.js'
import { OutputFolder } from '../output/folder.js'
import type { Recorded } from '../output/record.js'
import { openScratch, type Staged } from '../output/scratch.js'
import type { BuildOptions, FolderSettings } from '../settings.js'
import { listSources, type Sources } from '../sources.js'
import { FileBuilder, type FileTask, type Outcome, versionOf } from './file-builder.js'
import { fingerprintOf } from './fingerprint.js'
import { buildFiles } from './pool.js'
import { type BuildResult, type Report, summarize } from './result.js'

/** What the steps share. Each adds what it has to say to `failures` and `warnings`. */
interface Build extends Report {
  project: Project
  settings: FolderSettings
  components: CompiledComponents
  sources: Sources
  output: OutputFolder
  builder: FileBuilder
}

/** Rejects if the output would replace a source. */
export async function buildSite(
  project: Project<FolderSettings>,
  components: CompiledComponents,
  onProgress: BuildOptions['onProgress'],
): Promise<BuildResult> {
  const settings = project.options
  const { compiled } = components
  // This throws if the option lists an unknown key.
  declared(components, settings.islands)
  const sources = listSources(settings)
  const output = new OutputFolder(settings, sources, compiled)
  output.guard.checkFolder()

  const scratch = settings.dryRun ? temporaryFolder() : openScratch(settings.cache)
  const builder = new FileBuilder(components, {
    settings,
    scratch,
    converted: sources.converted,
    modules: [...importedModules(sources.modules, compiled, settings).keys()],
    fingerprint: fingerprintOf(components, settings),
  })
  const report = { failures: [...sources.failures], warnings: [...compiled.warnings, ...sources.warnings] }
  const build: Build = { project, settings, components, sources, output, builder, ...report }
  try {
    await builder.conversion
      .generate(sources.files)
      .catch((error) => build.failures.push(...diagnose('.', error)))
    const tasks = listTasks(build)
    const rendered = await buildFiles(builder, compiled, tasks, onProgress)
    const { links, assets, bundle } = await bundleAssets(build, rendered)
    const linked = links
      ? await linkPages(build, rendered, links)
      : rendered.filter(({ waiting }) => !waiting)
    const scripts = [...assets].flatMap(([name, { path }]) =>
      /\.m?js$/.test(name) ? [readFileSync(path)] : [],
    )
    const written = write(build, [...linked, ...(await copyModules(build, rendered, bundle))], assets)
    return summarize(written, build, scripts, Math.min(settings.workers, tasks.length))
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}

/** Shards are assigned by a hash of the name, so that a new page moves no other page. */
const isInShard = (name: string, { shard }: FolderSettings): boolean =>
  !shard || Number.parseInt(hash(name).slice(0, 8), 16) % shard.count === shard.index

/** Whether what a page depends on is unchanged, and what it has emitted is still there. */
const isFresh = ({ builder, output }: Build, { reads = [], manifest }: Recorded): boolean =>
  reads.every(([path, stamp]) => builder.stampOf(path) === stamp) &&
  (manifest?.emitted ?? []).every((asset) => output.unchanged(asset))

function listTasks(build: Build): FileTask[] {
  const { settings, sources, output, builder } = build
  const modules = new Set(builder.context.modules)
  const names = [...sources.files.keys(), ...builder.conversion.generated.keys()].filter(
    (name) => isInShard(name, settings) && !modules.has(name),
  )
  return names.map((name) => {
    const known = settings.inPlace || settings.incremental ? output.unchanged(name) : undefined
    return { name, known: known && (settings.inPlace || isFresh(build, known)) ? known : undefined }
  })
}

/** Makes the browser's code, and stages each asset that a page needs. There are no `links` if that fails. */
async function bundleAssets(
  { project, settings, components, builder, ...report }: Build,
  outcomes: Outcome[],
) {
  // A shard cannot know the islands of other shards' pages. With those that are declared, all make the same script.
  const used = settings.shard ? declared(components, settings.islands) : noneUsed()
  // Pages that were rendered in place keep the bundle that they have.
  const manifests = outcomes.flatMap(({ manifest, skipped }) =>
    manifest && !(skipped && settings.inPlace) ? manifest : [],
  )
  for (const manifest of manifests) addManifest(used, manifest)
  const names = [...manifests.flatMap(assetsIn), ...components.assets.outside(settings.assets)]

  const assets = new Map(outcomes.flatMap(({ emitted = [] }) => [...emitted]))
  const add = (staged: Map<string, Staged>): void =>
    staged.forEach((file, name) => void assets.set(name, file))
  try {
    add(
      builder.stageAssets(
        neededAssets(components, settings.everyPage ? [...names, ...used.assets] : names, settings.everyPage),
      ),
    )
    const { links, bundle, assets: bundled } = await project.siteBundle(components, used)
    add(builder.stageAssets(bundled))
    report.warnings.push(...(bundle?.warnings ?? []))
    return { links, assets, bundle }
  } catch (error) {
    report.failures.push(...diagnose(shortPath(settings.folder), error))
    return { assets }
  }
}

/** A skipped page is rendered after all if it links another bundle. */
async function linkPages(
  { settings, builder }: Build,
  outcomes: Outcome[],
  links: SiteLinks,
): Promise<Outcome[]> {
  const version = versionOf(links)
  const linked: Outcome[] = []
  for (const outcome of outcomes) {
    const isOutdated = !settings.inPlace && (outcome.skipped?.links ?? version) !== version
    const [current] = isOutdated ? await builder.build([{ name: outcome.name }]) : [outcome]
    linked.push(builder.link(current, links))
  }
  return linked
}

/** Copies those imported modules among the pages that the browser needs. */
function copyModules(build: Build, outcomes: Outcome[], bundle: Bundle | undefined): Promise<Outcome[]> {
  const { settings, sources, components, builder } = build
  const modules = importedModules(sources.modules, components.compiled, settings)
  const linked = outcomes.flatMap(({ manifest }) => manifest?.modules ?? [])
  const names = publicModules(modules, linked, bundle?.inputs ?? [], components.compiled)
  const others = [...modules.keys()].filter((name) => !names.includes(name))
  if (others.length > 0) {
    const problem = `These were not copied, since only the server imports them: ${some(others, 50)}. To copy one, name it in include (--include).`
    build.warnings.push({ file: shortPath(settings.input), hint: 'imported', problem })
  }
  return builder.build(names.map((name) => ({ name })))
}

/** Moves all into the output, assets first so that no page links what is not there. Returns the outcomes that are up to date. */
function write(build: Build, outcomes: Outcome[], assets: Map<string, Staged>): Outcome[] {
  const { settings, sources, output, failures } = build
  // A folder of the pages may be linked into the output, to spare a copy.
  const isThere = ({ name, manifest }: Outcome): boolean =>
    !manifest && output.guard.pathOf(name) === sources.files.get(name)
  const files = new Map(
    outcomes.flatMap((each) => (each.staged && !isThere(each) ? [[each.name, each.staged]] : [])),
  )
  for (const { emitted = [], failures: own = [] } of outcomes) {
    for (const asset of emitted) assets.set(...asset)
    failures.push(...own)
  }
  output.guard.checkFiles([...assets.keys(), ...files.keys()])
  warnOfOutput(build, outcomes)
  if (settings.dryRun) return outcomes.filter((outcome) => !outcome.failures)

  // Old files go first, since one may be in the way: as a folder of the same name, or as a name in another case.
  const current = new Set(outcomes.map(({ name }) => name))
  if (failures.length === 0) output.remove((name, { source }) => source !== undefined && !current.has(name))
  const lostAssets = output.write(assets)
  const lostFiles = lostAssets.size > 0 ? undefined : output.write(files)
  failures.push(...[...lostAssets.values(), ...(lostFiles?.values() ?? [])].flat())

  // A page that failed keeps its last output, which may need the old assets. So does one that was rendered in place.
  const linksOldAssets = ({ skipped, manifest, linksOldAssets }: Outcome): unknown =>
    linksOldAssets ||
    (settings.inPlace && skipped && (skipped.links || (manifest && assetsIn(manifest).length)))
  const kept = new Set(outcomes.flatMap(({ manifest }) => manifest?.emitted ?? []))
  if (failures.length === 0 && !outcomes.some(linksOldAssets))
    output.remove((name, { source }) => source === undefined && !assets.has(name) && !kept.has(name))
  return outcomes.filter(({ name, failures }) => !failures && lostFiles?.has(name) === false)
}

function warnOfOutput(build: Build, outcomes: Outcome[]): void {
  const { settings, output, builder, warnings } = build
  const warn = (problem: string, concerns: (outcome: Outcome) => unknown): void => {
    const names = outcomes.filter(concerns).map(({ name }) => name)
    const diagnostic: RawDiagnostic = {
      file: shortPath(settings.out),
      problem: `${problem}: ${some(names)}.`,
    }
    if (names.length > 0) warnings.push(diagnostic)
  }
  warn(
    'These were built from another folder of pages, and have been replaced',
    ({ name, staged }) => staged && output.isOfOtherSite(name),
  )
  warn(
    'These were rendered in place with other components, options or files. To update them, generate them again',
    ({ skipped }) =>
      settings.inPlace &&
      skipped &&
      (skipped.source !== builder.context.fingerprint || !isFresh(build, skipped)),
  )
}
