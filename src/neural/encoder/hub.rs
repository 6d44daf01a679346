//! Downloads from the Hugging Face hub, into the cache that its other clients use.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use sha2::{Digest, Sha256};
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, RequestBuilder};

use super::files::{self, ALL, FOLDER_VARIABLE, WEIGHTS, each_part, io_fault};
use crate::advice::AdviceError;
use crate::learn::Progress;

const MAIN: &str = "main";
const USUAL_PATIENCE: Duration = Duration::from_secs(30);
const MOST_RENAMINGS: usize = 5;

#[derive(Clone)]
pub struct Hub {
    pub(super) endpoint: String,
    pub(super) cache: PathBuf,
    pub(super) is_offline: bool,
    pub(super) token: Option<String>,
    pub(super) patience: Duration,
}

/// What the hub says of a file before it is downloaded.
struct Listed {
    file: &'static str,
    commit: String,
    bytes: u64,
    /// Only a large file has one.
    sha256: Option<String>,
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

fn is_hash(text: &str, digits: usize) -> bool {
    text.len() == digits && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// Whether it is `name` or `owner/name`, and so safe in a path and in an address.
fn is_repository(name: &str) -> bool {
    let is_part = |part: &str| {
        part.starts_with(|first: char| first.is_ascii_alphanumeric())
            && part.chars().all(|own| own.is_ascii_alphanumeric() || "-_.".contains(own))
    };
    name.split('/').count() <= 2 && name.split('/').all(is_part)
}

fn failed(cause: impl ToString) -> AdviceError {
    AdviceError::Encoder(cause.to_string())
}

impl Hub {
    pub fn of_environment() -> Self {
        let path = |name: &str| variable(name).map(PathBuf::from);
        let caches = path("XDG_CACHE_HOME").or_else(|| Some(std::env::home_dir()?.join(".cache")));
        let home = path("HF_HOME").unwrap_or(caches.unwrap_or_default().join("huggingface"));
        let is_on = |name: &str| {
            variable(name)
                .is_some_and(|on| ["1", "on", "yes", "true"].contains(&&*on.to_lowercase()))
        };
        let token = variable("HF_TOKEN").or_else(|| fs::read_to_string(home.join("token")).ok());
        let seconds = variable("HF_HUB_DOWNLOAD_TIMEOUT").and_then(|own| own.parse::<u32>().ok());
        let endpoint = variable("HF_ENDPOINT").unwrap_or("https://huggingface.co".to_owned());
        Self {
            endpoint: endpoint.trim_end_matches('/').to_owned(),
            cache: path("HF_HUB_CACHE").unwrap_or(home.join("hub")),
            is_offline: is_on("HF_HUB_OFFLINE") || is_on("TRANSFORMERS_OFFLINE"),
            token: token.map(|token| token.trim().to_owned()),
            patience: seconds.map_or(USUAL_PATIENCE, |own| Duration::from_secs(own.into())),
        }
    }

    /// The folder and the commit of a revision. With none, it is the main branch as it was last
    /// downloaded, so that training again needs no network.
    pub fn snapshot(
        &self,
        name: &str,
        revision: Option<&str>,
        progress: &dyn Progress,
    ) -> Result<(PathBuf, String), AdviceError> {
        if !is_repository(name) || revision.is_some_and(|commit| !is_hash(commit, 40)) {
            return Err(failed(format!(
                "the encoder `{name}` is no folder, and no name such as FacebookAI/xlm-roberta-base"
            )));
        }
        let repository = self.cache.join(format!("models--{}", name.replace('/', "--")));
        let known = revision.map(str::to_owned).or_else(|| {
            let commit = fs::read_to_string(repository.join("refs").join(MAIN)).ok()?;
            Some(commit.trim().to_owned()).filter(|commit| is_hash(commit, 40))
        });
        let folder = |commit: &str| repository.join("snapshots").join(commit);
        if let Some(commit) = known.clone().filter(|own| files::lacking(&folder(own)).is_empty()) {
            return Ok((folder(&commit), commit));
        }
        let wanted = revision.unwrap_or(MAIN);
        match self.download(name, wanted, &repository, progress) {
            Ok(commit) => Ok((folder(&commit), commit)),
            Err(AdviceError::Encoder(cause)) => {
                let place = match revision {
                    Some(commit) => format!(
                        "in {}, or in any folder that {FOLDER_VARIABLE} names",
                        folder(commit).display()
                    ),
                    None => "in a folder, and name that with --encoder".to_owned(),
                };
                Err(failed(format!(
                    "the encoder {name} could not be downloaded: {cause}. To do without a network, \
                    get {} from {}/{name}/tree/{wanted} and put them {place}",
                    ALL.join(", "),
                    self.endpoint,
                )))
            }
            Err(cancelled) => Err(cancelled),
        }
    }

    fn download(
        &self,
        name: &str,
        revision: &str,
        repository: &Path,
        progress: &dyn Progress,
    ) -> Result<String, AdviceError> {
        if self.is_offline {
            return Err(failed("HF_HUB_OFFLINE is set"));
        }
        let (asking, fetching) = (self.agent(0), self.agent(10));
        let commit = self.list(&asking, name, revision, WEIGHTS)?.commit;
        let folder = repository.join("snapshots").join(&commit);
        let lacking = files::lacking(&folder).into_iter();
        let listed = lacking.map(|file| self.list(&asking, name, &commit, file));
        let listed: Vec<Listed> = listed.collect::<Result<_, _>>()?;
        let bytes: u64 = listed.iter().map(|file| file.bytes).sum();
        let size = format!("{} MB", bytes.div_ceil(1_000_000));
        progress.announce(&format!("downloading {name}, {size}, into {}", repository.display()));
        progress.stage(&format!("downloading {size}"), bytes);
        fs::create_dir_all(&folder).map_err(io_fault(&folder))?;
        for file in &listed {
            self.save(&fetching, name, file, &folder, progress)?;
        }
        if revision == MAIN {
            let refs = repository.join("refs");
            let written =
                fs::create_dir_all(&refs).and_then(|()| fs::write(refs.join(MAIN), &commit));
            written.map_err(io_fault(&refs))?;
        }
        Ok(commit)
    }

    fn agent(&self, most_redirects: u32) -> Agent {
        let roots = rustls_native_certs::load_native_certs().certs;
        let roots = roots.iter().map(|root| Certificate::from_der(root).to_owned());
        #[allow(deprecated, reason = "the other provider takes minutes to build")]
        let provider = rustls::crypto::ring::default_provider();
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::new_with_certs(&Vec::from_iter(roots)))
            .unversioned_rustls_crypto_provider(Arc::new(provider));
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("treebench/", env!("CARGO_PKG_VERSION")))
            .max_redirects(most_redirects)
            .redirect_auth_headers(ureq::config::RedirectAuthHeaders::SameHost)
            .timeout_connect(Some(self.patience))
            .timeout_per_read(Some(self.patience));
        config.build().into()
    }

    fn signed<B>(&self, request: RequestBuilder<B>) -> RequestBuilder<B> {
        match &self.token {
            Some(token) => request.header("authorization", format!("Bearer {token}")),
            None => request,
        }
    }

    /// The hub redirects a large file to another host, and says what it is only before that.
    fn list(
        &self,
        agent: &Agent,
        name: &str,
        revision: &str,
        file: &'static str,
    ) -> Result<Listed, AdviceError> {
        let mut path = format!("/{name}/resolve/{revision}/{file}");
        for _ in 0..MOST_RENAMINGS {
            let answer = self.signed(agent.head(format!("{}{path}", self.endpoint))).call();
            let answer = answer.map_err(|error| match error {
                ureq::Error::StatusCode(401 | 403 | 404) => failed(format!(
                    "the hub has no such model, or it has no {file}, or it is private"
                )),
                other => failed(other),
            })?;
            let header = |name: &str| answer.headers().get(name)?.to_str().ok();
            if let Some(moved) = header("location").filter(|place| place.starts_with('/')) {
                moved.clone_into(&mut path);
                continue;
            }
            let commit = header("x-repo-commit").or(Some(revision)).filter(|own| is_hash(own, 40));
            let bytes = header("x-linked-size").or(header("content-length"));
            let tag = header("x-linked-etag").or(header("etag")).map(|tag| tag.trim_matches('"'));
            return Ok(Listed {
                file,
                commit: commit.ok_or_else(|| failed("the answer is not a hub's"))?.to_owned(),
                bytes: bytes.and_then(|bytes| bytes.parse().ok()).unwrap_or(0),
                sha256: tag.filter(|tag| is_hash(tag, 64)).map(str::to_lowercase),
            });
        }
        Err(failed("the hub redirects in a circle"))
    }

    /// A file gets its name only when it is whole. Two programs that want it take turns.
    fn save(
        &self,
        agent: &Agent,
        name: &str,
        listed: &Listed,
        folder: &Path,
        progress: &dyn Progress,
    ) -> Result<(), AdviceError> {
        let Listed { file, commit, bytes, sha256 } = listed;
        let (whole, partial) = (folder.join(file), folder.join(format!("{file}.incomplete")));
        let lock = folder.join("../../.treebench.lock");
        let turn = File::create(&lock).map_err(io_fault(&lock))?;
        // Some network file systems have no locks. The checks below still hold there.
        _ = turn.lock();
        if whole.is_file() {
            return Ok(());
        }
        let write = || {
            let address = format!("{}/{name}/resolve/{commit}/{file}", self.endpoint);
            let answer = self.signed(agent.get(address)).call().map_err(failed)?;
            let mut out = File::create(&partial).map_err(io_fault(&partial))?;
            let (mut hash, mut written) = (Sha256::new(), 0);
            let broken = |cause| failed(format!("{file} broke off: {cause}"));
            each_part(answer.into_body().into_reader(), broken, |part| {
                hash.update(part);
                written += part.len() as u64;
                out.write_all(part).map_err(io_fault(&partial))?;
                Ok(progress.advance(part.len() as u64)?)
            })?;
            let found: String = hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
            if written < *bytes || sha256.as_ref().is_some_and(|wanted| *wanted != found) {
                return Err(failed(format!("{file} came damaged")));
            }
            out.sync_all().and_then(|()| fs::rename(&partial, &whole)).map_err(io_fault(&whole))
        };
        write().inspect_err(|_| _ = fs::remove_file(&partial))
    }
}
